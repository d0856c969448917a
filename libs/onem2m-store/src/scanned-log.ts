/** The questions about a log, answered by looking at all of it. For a store that is small and in memory. */
import { logKeysOf } from './instances.js';
import type { Amount, LogRange, StoredResource } from './store.js';

interface Entry {
  readonly sequence: number;
  readonly resource: StoredResource;
}

/** Each function takes a log's entries in order of creation. */
export function positionsIn(log: readonly Entry[], range: LogRange): number[] {
  const { after = 0, before = Infinity, createdFrom = -Infinity, createdBefore = Infinity } = range;
  const isInRange = ({ sequence, resource }: Entry): boolean => {
    const { created } = logKeysOf(resource);
    return sequence > after && sequence < before && created >= createdFrom && created < createdBefore;
  };
  return log.filter(isInRange).map(({ sequence }) => sequence);
}

export function generationTimesIn(log: readonly Entry[], from: number, through: number): number[] {
  return log
    .map(({ resource }) => logKeysOf(resource).generated ?? NaN)
    .filter((time) => time >= from && time <= through)
    .sort((a, b) => a - b);
}

/** What a trim takes, which is the first `count` entries. */
export function amountToTrim(log: readonly Entry[], atLeast: Amount): Amount {
  let [count, bytes] = [0, 0];
  for (const { resource } of log) {
    if (count >= atLeast.count && bytes >= atLeast.bytes) break;
    count++;
    bytes += logKeysOf(resource).size;
  }
  return { count, bytes };
}
