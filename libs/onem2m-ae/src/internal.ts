/** The SDK's parts that this package's own tools build on: `#ae`. */
export { Client, hasStatus } from './client.js';
export { serve } from './http-server.js';
export * from './transport.js';
export { Web } from './web.js';
