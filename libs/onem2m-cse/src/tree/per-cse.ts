import type { Cse } from '../cse.js';

/** What one process keeps in memory for each CSE that it runs. Never truth: that is in the store. */
export function perCse<T>(create: (cse: Cse) => T): (cse: Cse) => T {
  const values = new WeakMap<Cse, T>();
  return (cse) => {
    if (!values.has(cse)) values.set(cse, create(cse));
    return values.get(cse) as T;
  };
}
