export * from './home.js';
export * from './phone.js';
export * from './ports.js';
export * from './process.js';
export * from './sandbox.js';
export * from './until.js';
