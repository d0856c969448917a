export * from '#testing/ports.js';
