/** Finds a time series' instances by `dgt` without an index: data in order costs one look-up, late data its lateness. */
import { ResourceType } from '#core';
import type { Context } from '../tree/context.js';

/** The `state` of an instance, in milliseconds since 1970. */
export type Generation = {
  readonly time: number;
  /** The highest `time` of this instance and those before it. */
  readonly highest: number;
};

async function newest({ store }: Context, series: string, limit: number): Promise<Generation[]> {
  const instances = await store.children(series, { type: ResourceType.timeSeriesInstance, limit, newestFirst: true });
  return instances.map(({ state }) => state as Generation);
}

export async function highestTime(context: Context, series: string): Promise<number> {
  return (await newest(context, series, 1))[0]?.highest ?? -Infinity;
}

export async function timesSince(context: Context, series: string, from: number): Promise<number[]> {
  for (let limit = 16; ; limit *= 8) {
    const found = await newest(context, series, limit);
    if (found.length === limit && found.every(({ highest }) => highest >= from)) continue;
    return found.map(({ time }) => time).filter((time) => time >= from);
  }
}
