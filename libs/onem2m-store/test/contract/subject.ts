import type { Store, StoredResource } from '../../src/store.js';
import { base, insert, open } from '../support.js';

/** Gives the location of a store that does not exist yet. */
export type NewLocation = () => string | Promise<string>;

export interface Subject {
  store: Store;
  /** Closes the store and opens it again, with cold caches. */
  reopen(): Promise<Store>;
}

/** A store with a CSEBase and the given resources. */
export async function seeded(newLocation: NewLocation, ...resources: StoredResource[]): Promise<Subject> {
  const location = await newLocation();
  const subject: Subject = {
    store: await open(location),
    async reopen() {
      await subject.store.close();
      return (subject.store = await open(location));
    },
  };
  await insert(subject.store, base, ...resources);
  return subject;
}
