export * from '#testing/phone.js';
