const AT_ONCE = 256;
const BYTES_AT_ONCE = 16 * 2 ** 20;

/** Returns a function that runs a request of this weight at once, or as soon as there is room. */
export function concurrencyLimit(weight = 0): <T>(work: () => Promise<T>) => Promise<T> {
  const waiting: (() => void)[] = [];
  let free = Math.min(AT_ONCE, Math.ceil(BYTES_AT_ONCE / weight));
  return async (work) => {
    if (free > 0) free--;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else free++;
    }
  };
}
