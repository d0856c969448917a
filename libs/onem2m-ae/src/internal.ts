/** The SDK's insides, as `#ae`, for this package's own tools. */
export { Client, hasStatus } from './client.js';
export { serve } from './server/http-server.js';
export * from './settings.js';
export * from './transports/transport.js';
export { Web } from './server/web.js';
