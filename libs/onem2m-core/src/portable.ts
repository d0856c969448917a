/** The part of the core that a page can bundle, as `#core/portable`: nothing here leads to XML or CBOR. */
export * from './address.js';
export * from './bindings/http-head.js';
export * from './bindings/inbox.js';
export * from './model/from-text.js';
export * from './model/model.js';
export * from './model/resource-type.js';
export * from './model/specialization.js';
export type * from './model/types.generated.js';
export * from './primitives.js';
export * from './status.js';
export * from './time.js';
