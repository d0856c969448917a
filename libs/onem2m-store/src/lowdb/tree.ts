import type { Entry } from './document.js';

export function bySequence(a: Entry, b: Entry): number {
  return a.sequence - b.sequence;
}

/** The resources in memory, by ID, by path, by position and by parent. */
export class Tree {
  readonly byId = new Map<string, Entry>();
  readonly byPath = new Map<string, Entry>();
  readonly byPosition = new Map<number, Entry>();
  private readonly byParent = new Map<string, Map<string, Entry>>();

  /** Adds the entry, or replaces the one of the same ID. */
  set(entry: Entry): void {
    const { path, attributes } = entry.resource;
    this.byId.set(attributes.ri, entry);
    this.byPath.set(path, entry);
    this.byPosition.set(entry.sequence, entry);
    if (path === '') return;
    const siblings = this.byParent.get(attributes.pi) ?? new Map<string, Entry>();
    this.byParent.set(attributes.pi, siblings.set(attributes.ri, entry));
  }

  delete({ sequence, resource: { path, attributes } }: Entry): void {
    this.byId.delete(attributes.ri);
    this.byPath.delete(path);
    this.byPosition.delete(sequence);
    const siblings = this.byParent.get(attributes.pi);
    if (siblings?.delete(attributes.ri) && siblings.size === 0) this.byParent.delete(attributes.pi);
  }

  /** In no order. */
  below(id: string, maxDepth = Infinity): Entry[] {
    const levels: Entry[][] = [];
    for (let parents = [id]; parents.length > 0 && levels.length < maxDepth;) {
      const level = parents.flatMap((parent) => [...(this.byParent.get(parent)?.values() ?? [])]);
      levels.push(level);
      parents = level.map(({ resource }) => resource.attributes.ri).filter((child) => this.byParent.has(child));
    }
    return levels.flat();
  }
}
