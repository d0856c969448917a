import type { DescendantQuery, LogRange, Reader, StoredResource } from './store.js';

export const PAGE_SIZE = 200;
/** Many readers want only the first few instances. */
const FIRST_PAGE_SIZE = 16;

/** Every match, fetched a page at a time. */
export async function* descendantsOf(
  reader: Reader,
  query: Omit<DescendantQuery, 'limit' | 'after'>,
): AsyncGenerator<StoredResource> {
  let after: number | undefined;
  do {
    const page = await reader.descendants({ ...query, after, limit: PAGE_SIZE });
    yield* page.resources;
    after = page.next;
  } while (after !== undefined);
}

/** The instances in a range, fetched a page at a time. */
export async function* instancesIn(
  reader: Reader,
  range: LogRange,
  newestFirst = false,
): AsyncGenerator<{ position: number; resource: StoredResource }> {
  const { parentId, type } = range;
  for (let limit = FIRST_PAGE_SIZE; ; limit = Math.min(4 * limit, PAGE_SIZE)) {
    const positions = await reader.positions(range, limit, newestFirst);
    const places = positions.map((position) => ({ parentId, type, position }));
    while (places.length > 0) {
      const found = await reader.instancesAt(places);
      for (const [index, { position }] of places.splice(0, found.length).entries()) {
        const resource = found[index];
        if (resource) yield { position, resource };
      }
    }
    if (positions.length < limit) return;
    range = { ...range, [newestFirst ? 'before' : 'after']: positions.at(-1) };
  }
}
