/** In values. XML, the slowest format, writes so many in a few milliseconds. */
const PIECE_SIZE = 400;
const CHARACTERS_PER_VALUE = 256;

/** About how many values there are to write. Counting stops once that is more than `most`. */
export function sizeOf(value: unknown, most = PIECE_SIZE): number {
  if (typeof value === 'string') return 1 + value.length / CHARACTERS_PER_VALUE;
  if (typeof value !== 'object' || value === null) return 1;
  let size = 1;
  for (const member of Array.isArray(value) ? (value as unknown[]) : Object.values(value)) {
    if (size > most) break;
    size += sizeOf(member, most - size);
  }
  return size;
}

export function isLarge(value: unknown): boolean {
  return sizeOf(value) > PIECE_SIZE;
}

/** The items in runs that are not large. An item that is large by itself is alone in its run. */
export function* runsOf<T>(items: readonly T[], measure: (item: T) => number): Generator<[T, ...T[]]> {
  let run: [T, ...T[]] | undefined;
  let total = 0;
  for (const item of items) {
    const size = measure(item);
    if (run && (total += size) <= PIECE_SIZE) run.push(item);
    else {
      if (run) yield run;
      [run, total] = [[item], size];
    }
  }
  if (run) yield run;
}
