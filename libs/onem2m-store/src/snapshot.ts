/** How the whole of a store passes to another. */
import { StartupError } from '#runtime';
import type { StoredResource } from './store.js';

/** A store is its counter, then its resources in order of creation, then each queue's entries in order. */
export type Saved =
  | { readonly counter: number }
  | { readonly sequence: number; readonly resource: StoredResource }
  | { readonly queue: string; readonly position: number; readonly item: unknown };

export interface Copier {
  /** The store at one moment. It is never written to. With `alone`, it is refused while a CSE runs on it. */
  read(location: string, alone: boolean): AsyncGenerator<Saved>;
  /** Fills a store that is missing or empty: wholly, or not at all. */
  write(location: string, records: AsyncIterable<Saved>): Promise<void>;
}

export function notEmpty(store: string): StartupError {
  return new StartupError(`The store ${store} is not empty, and was left as it is. Give a new one as the target.`);
}

export function stillRunning(store: string): StartupError {
  return new StartupError(`The store ${store} is in use by another process. Stop every CSE that runs on it first.`);
}

export async function assertEmpty(store: string, records: AsyncIterable<Saved>): Promise<void> {
  for await (const saved of records) if (!('counter' in saved)) throw notEmpty(store);
}
