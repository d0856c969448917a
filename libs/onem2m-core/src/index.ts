/** The public part of the core: `onem2m-kit/core`. */
export type { Format } from './codecs/formats.js';
export { ResourceType } from './model/resource-type.js';
export type { AttributeDefinition, Specialization, Specialized } from './model/specialization.js';
export type * from './model/types.generated.js';
export {
  type Content,
  EventType,
  Operation,
  Permission,
  type RequestPrimitive,
  type ResponsePrimitive,
  ResultContent,
} from './primitives.js';
export { OneM2MError, Status } from './status.js';
export { formatTimestamp, parseTimestamp } from './time.js';
