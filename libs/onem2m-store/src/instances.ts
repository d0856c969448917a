import { parseTimestamp } from '#core';
import type { StoredResource } from './store.js';

/** contentInstance, timeSeriesInstance and flexContainerInstance. The list is part of each store's format. */
export const INSTANCE_TYPES: readonly number[] = [4, 30, 58];

export function isInstance({ attributes }: StoredResource): boolean {
  return INSTANCE_TYPES.includes(attributes.ty);
}

/** What a log is sought by. */
export interface LogKeys {
  /** `ct` in milliseconds since 1970. */
  readonly created: number;
  /** `cs`. */
  readonly size: number;
  /** `state.time`, which the instance of a time series has. It may have a fraction. */
  readonly generated: number | null;
}

export function contentSizeOf({ attributes }: StoredResource): number {
  return (attributes as { cs?: number }).cs ?? 0;
}

export function logKeysOf(instance: StoredResource): LogKeys {
  const { attributes, state } = instance;
  return {
    created: Math.floor(parseTimestamp(attributes.ct) ?? 0),
    size: contentSizeOf(instance),
    generated: typeof state?.time === 'number' ? state.time : null,
  };
}
