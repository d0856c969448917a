/** The most requests that one group has under way to other CSEs. */
const AT_ONCE = 256;

/** Returns a function that runs work at once, or as soon as there is room. */
export function sideBySide(): <T>(work: () => Promise<T>) => Promise<T> {
  const waiting: (() => void)[] = [];
  let free = AT_ONCE;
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
