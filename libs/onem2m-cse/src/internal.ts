/** The CSE's insides, as `#cse`, for this package's own tools. */
export * from './settings.js';
export * from './start.js';
export * from './store/open-store.js';
export type * from './store/store.js';
export * from './store/copy-store.js';
