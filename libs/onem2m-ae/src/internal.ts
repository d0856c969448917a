/** The SDK's insides, as `#ae`, for this package's own tools. */
export * from './settings.js';
