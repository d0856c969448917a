/** Reading that may take long, done so that no other request waits for it. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { OneM2MError, Status } from '#core';
import type { Reader } from '#store';
import type { Cse } from '../cse.js';
import { type Context, outside } from './context.js';
import { perCse } from './per-cse.js';

const SLICE_MS = 5;
/** On a shared store the time goes on waiting for the database, and others are served meanwhile. */
const SHARED_FIRST_SLICE_MS = 250;

type Ask = (reader: Reader) => Promise<unknown>;

class SliceOver extends Error {}

/** A reader that hands each of its calls to `run`. */
function readerThrough(run: (ask: Ask) => Promise<unknown>): Reader {
  const method =
    (name: keyof Reader) =>
    (...values: unknown[]): Promise<unknown> =>
      run((reader) => (reader[name] as (...values: unknown[]) => Promise<unknown>)(...values));
  return new Proxy({} as Reader, { get: (_, name) => method(name as keyof Reader) });
}

const turns = perCse(() => ({ last: Promise.resolve() }));

/** One slice runs in each turn of the event loop, however many are waiting. */
function nextSlice(cse: Cse): Promise<void> {
  const queue = turns(cse);
  return (queue.last = queue.last.then(() => nextTurn()));
}

/** Each call is a read of its own, so writes come in between. */
function slicedReader(cse: Cse): Reader {
  let end = 0;
  return readerThrough(async (ask) => {
    if (performance.now() > end) {
      await nextSlice(cse);
      if (cse.stopping.aborted) throw new OneM2MError(Status.requestTimeout, 'the CSE is stopping; ask again later');
      end = performance.now() + SLICE_MS;
    }
    return cse.store.read(ask);
  });
}

/**
 * Runs `read` where it is called if it ends within one slice. If not, it starts again outside the store, in slices, and
 * then no longer sees a single moment, which `isSliced` tells it. `key` names it within the call.
 */
export async function inSlices<T>(
  context: Context,
  key: string,
  read: (context: Context, isSliced: boolean) => Promise<T>,
): Promise<T> {
  const { cse, store, memory } = context;
  if (!memory.has(key)) {
    const end = performance.now() + (cse.store.isShared ? SHARED_FIRST_SLICE_MS : SLICE_MS);
    const timed = readerThrough((ask) => (performance.now() > end ? Promise.reject(new SliceOver()) : ask(store)));
    try {
      return await read({ ...context, store: timed, writes: false }, false);
    } catch (error) {
      if (!(error instanceof SliceOver)) throw error;
    }
  }
  return outside(context, key, () => read({ ...context, store: slicedReader(cse), writes: false }, true));
}
