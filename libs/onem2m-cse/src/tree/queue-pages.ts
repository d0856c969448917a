import type { QueueEntry, Reader } from '#store';

const PAGE = 256;
const PAGE_BYTES = 2 ** 20;

/** The entries of a queue up to and including a position, fetched a page at a time. */
export async function* entriesOf<T>(store: Reader, queue: string, through = Infinity): AsyncGenerator<QueueEntry<T>> {
  for (let after = 0; after < through;) {
    const page = await store.queued<T>(queue, PAGE, after, PAGE_BYTES);
    yield* page.filter(({ position }) => position <= through);
    after = page.at(-1)?.position ?? Infinity;
  }
}
