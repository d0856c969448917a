/** What a server needs to show the console's pages: `#console`. The pages' own parts are `#console/web`. */
export type * from './api.js';
export * from './feed.js';
export * from './follow.js';
export * from './history-table.js';
export * from './json-routes.js';
export type * from './message.js';
export * from './message-log.js';
export * from './page-files.js';
export * from './usage.js';
