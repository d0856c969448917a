/** The SDK's insides, as `#ae`, for this package's own tools. */
export { Client, hasStatus } from './client.js';
export { serve } from './http-server.js';
export * from './settings.js';
export * from './transport.js';
export { Web } from './web.js';
