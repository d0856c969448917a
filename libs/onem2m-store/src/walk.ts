import type { DescendantQuery, Reader, StoredResource } from './store.js';

export const PAGE_SIZE = 500;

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
