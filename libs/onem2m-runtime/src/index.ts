/** What a CSE and an application both need from the operating system: `#runtime`. */
export * from './bindings/index.js';
export * from './clock.js';
export * from './listen.js';
export * from './logger.js';
export * from './pages.js';
export * from './poller.js';
export * from './read-settings.js';
export * from './run-process.js';
export * from './setting.js';
export * from './startup-error.js';
export type * from './transport.js';
export * from './exposure.js';
export * from './http-credentials.js';
export * from './secrets.js';
export * from './security-settings.js';
export * from './signature.js';
export * from './credentials-file.js';
