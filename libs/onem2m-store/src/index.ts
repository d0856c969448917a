/** Where a CSE keeps its resources and queues, as `#store`: one interface, three engines. */
export * from './copy-store.js';
export { INSTANCE_TYPES, isInstance } from './instances.js';
export * from './open-store.js';
export type * from './store.js';
export * from './walk.js';
