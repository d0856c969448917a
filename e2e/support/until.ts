export * from '#testing/until.js';
