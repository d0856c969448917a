/** A list of resources takes no more once it holds this much JSON. */
export const PAGE_BYTES = 2 ** 20;

/** The first items, up to and including the one with which their sizes reach `maxBytes`. Reads no further. */
export function upToBytes<T>(items: Iterable<T>, maxBytes: number, sizeOf: (item: T) => number): T[] {
  const taken: T[] = [];
  let bytes = 0;
  for (const item of items) {
    taken.push(item);
    bytes += sizeOf(item);
    if (bytes >= maxBytes) break;
  }
  return taken;
}
