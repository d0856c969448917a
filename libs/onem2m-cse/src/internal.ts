/** The CSE's insides, as `#cse`, for this package's own tools. */
export * from './settings.js';
export * from './start.js';
