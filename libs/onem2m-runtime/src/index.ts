/** What a CSE and an application both need from the operating system: `#runtime`. */
export * from './bindings/index.js';
export * from './clock.js';
export * from './listen.js';
export * from './logger.js';
export * from './security/pages.js';
export * from './poller.js';
export * from './settings/read-settings.js';
export * from './run-process.js';
export * from './settings/setting.js';
export * from './startup-error.js';
export type * from './transport.js';
export * from './security/exposure.js';
export * from './security/http-credentials.js';
export * from './security/secrets.js';
export * from './security/settings.js';
export * from './security/signature.js';
export * from './security/credentials-file.js';
