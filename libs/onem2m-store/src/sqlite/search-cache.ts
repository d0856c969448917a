import type { Search } from './lineage.js';

const MOST_SEARCHES = 2000;
const MOST_RESULTS = 200;

/** The results of recent small searches. Each holds until a resource of a type that it asked for comes or goes. */
export class SearchCache {
  private readonly found = new Map<string, { readonly at: number; readonly sequences: readonly number[] }>();
  private readonly changedAt = new Map<number, number>();
  private changes = 0;

  find(ancestor: number, search: Search, ask: () => readonly number[]): readonly number[] {
    const { types, labels, maxDepth, after, limit } = search;
    const key = `${ancestor} ${types?.join()} ${maxDepth} ${after} ${limit} ${labels && JSON.stringify(labels)}`;
    const known = this.found.get(key);
    const isCurrent = (at: number): boolean =>
      types ? types.every((type) => (this.changedAt.get(type) ?? 0) <= at) : at === this.changes;
    if (known && isCurrent(known.at)) return known.sequences;
    const sequences = ask();
    if (this.found.size >= MOST_SEARCHES) this.found.clear();
    if (sequences.length <= MOST_RESULTS && key.length < 500) this.found.set(key, { at: this.changes, sequences });
    return sequences;
  }

  /** A resource of the type came, went or changed its labels. */
  changed(type: number): void {
    this.changedAt.set(type, ++this.changes);
  }

  clear(): void {
    this.found.clear();
  }
}
