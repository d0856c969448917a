/** All of the core, as `#core`, for this package's own libraries and tools. */
export * from './address.js';
export * from './bindings/http.js';
export * from './bindings/http-media.js';
export * from './bindings/path.js';
export * from './bindings/query.js';
export * from './codecs/charset.js';
export * from './codecs/codec.js';
export * from './codecs/formats.js';
export * from './model/from-text.js';
export * from './model/messages.js';
export * from './model/model.js';
export * from './model/resource-type.js';
export * from './model/schema.js';
export type * from './model/types.generated.js';
export * from './model/validate.js';
export * from './primitives.js';
export * from './status.js';
export * from './time.js';
