/** A map that forgets: an entry goes after its lifetime, or earlier once newer ones weigh more than the capacity. */
export class Recent<V> {
  readonly #lifetimeMs: number;
  readonly #capacity: number;
  #newer = new Map<string, { value: V; until: number }>();
  #older = new Map<string, { value: V; until: number }>();
  #weight = 0;
  #turnAt = 0;

  constructor(lifetimeMs: number, capacity: number) {
    this.#lifetimeMs = lifetimeMs;
    this.#capacity = capacity;
  }

  get(key: string): V | undefined {
    const entry = this.#newer.get(key) ?? this.#older.get(key);
    return entry && entry.until > performance.now() ? entry.value : undefined;
  }

  /** Setting a key again adds to the weight, so give only what is new. */
  set(key: string, value: V, weight = 1): void {
    const now = performance.now();
    if (this.#weight >= this.#capacity || now >= this.#turnAt) {
      this.#older = this.#newer;
      this.#newer = new Map();
      this.#weight = 0;
      this.#turnAt = now + this.#lifetimeMs;
    }
    this.#weight += weight;
    this.#newer.set(key, { value, until: now + this.#lifetimeMs });
  }

  delete(key: string): void {
    this.#newer.delete(key);
    this.#older.delete(key);
  }
}
