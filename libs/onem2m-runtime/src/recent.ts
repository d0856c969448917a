interface Entry<V> {
  readonly key: string;
  readonly value: V;
  readonly bytes: number;
  readonly until: number;
  older?: Entry<V>;
  newer?: Entry<V>;
}

/** What an entry takes beside the text of its key and the bytes of its value. */
const ENTRY_BYTES = 320;
const LEAST_SWEEP_MS = 1000;

/**
 * A map that forgets: an entry goes after its lifetime, which may be Infinity, or earlier once newer ones fill the capacity, which is in
 * bytes. The newest stays whatever its size.
 */
export class Recent<V> {
  readonly #lifetimeMs: number;
  readonly #capacity: number;
  readonly #entries = new Map<string, Entry<V>>();
  // A list of its own, because finding a Map's first entry takes longer with each one deleted before it.
  #oldest?: Entry<V>;
  #newest?: Entry<V>;
  #bytes = 0;
  #isSweepDue = false;

  constructor(lifetimeMs: number, capacity: number) {
    this.#lifetimeMs = lifetimeMs;
    this.#capacity = capacity;
  }

  get(key: string): V | undefined {
    const entry = this.#entries.get(key);
    return entry && entry.until > performance.now() ? entry.value : undefined;
  }

  /** `valueBytes` is all that the value keeps alive. Setting a key again makes it the newest. */
  set(key: string, value: V, valueBytes = 0): void {
    this.delete(key);
    const bytes = ENTRY_BYTES + 2 * key.length + valueBytes;
    while (this.#oldest && this.#bytes + bytes > this.#capacity) this.delete(this.#oldest.key);
    const until = performance.now() + this.#lifetimeMs;
    const entry: Entry<V> = { key, value, bytes, until, older: this.#newest, newer: undefined };
    if (this.#newest) this.#newest.newer = entry;
    this.#oldest ??= entry;
    this.#newest = entry;
    this.#entries.set(key, entry);
    this.#bytes += bytes;
    if (!this.#isSweepDue && until < Infinity) this.#sweep();
  }

  delete(key: string): void {
    const entry = this.#entries.get(key);
    if (!entry) return;
    const { older, newer } = entry;
    if (older) older.newer = newer;
    else this.#oldest = newer;
    if (newer) newer.older = older;
    else this.#newest = older;
    this.#entries.delete(key);
    this.#bytes -= entry.bytes;
  }

  /** Gives the memory back when the traffic has ended. */
  readonly #sweep = (): void => {
    const now = performance.now();
    while (this.#oldest && this.#oldest.until <= now) this.delete(this.#oldest.key);
    this.#isSweepDue = this.#oldest !== undefined;
    if (this.#oldest) setTimeout(this.#sweep, Math.max(this.#oldest.until - now, LEAST_SWEEP_MS)).unref();
  };
}
