export * from './home.js';
export * from '#testing/phone.js';
export * from '#testing/ports.js';
export * from '#testing/process.js';
export * from '#testing/sandbox.js';
export * from '#testing/until.js';
