import { INSTANCE_TYPES } from '../instances.js';
import type { Row } from '../row-cache.js';
import type { Lineage } from './lineage.js';
import type { Rows } from './rows.js';
import type { LogKey, Segments } from './segments.js';
import { type Tombstone, type Tombstones, WHOLE_TREE } from './tombstones.js';

/** Deleting this much of a row costs about as much as deleting a small instance, which is the unit of effort. */
const BYTES_PER_UNIT = 4096;
/** A resource also has its entries under each ancestor. */
const RESOURCE_UNITS = 8;

interface Parts {
  readonly rows: Rows;
  readonly lineage: Lineage;
  readonly segments: Segments;
  readonly tombstones: Tombstones;
  /** A row, removed or not. */
  readonly load: (sequence: number) => Row;
  /** Deletes a row with its entries in the lineage. */
  readonly erase: (row: Row) => void;
  /** Hears of an instance whose row was deleted unread. */
  readonly forget: (sequence: number, type: number) => void;
}

/** Deletes the rows under a tombstone, a bounded part at a time, and at last the tombstone. */
export class Reclaimer {
  private effort = 0;

  constructor(private readonly parts: Parts) {}

  /** Returns the effort that is left over. */
  run({ sequence, type, through }: Tombstone, effort: number): number {
    this.effort = effort;
    const top = this.parts.load(sequence);
    if (type === WHOLE_TREE) this.clearTree(top);
    else if (this.clearLog(top, type, through)) this.parts.tombstones.delete(sequence, type);
    return this.effort;
  }

  private clearTree(top: Row): void {
    const { lineage, load } = this.parts;
    for (let below; (below = lineage.someBelow(top.sequence)).length > 0;) {
      for (const sequence of below) if (!this.clearResource(load(sequence))) return;
    }
    this.clearResource(top);
  }

  /** Its instances go first, since only their parent's row shows that they are removed. */
  private clearResource(row: Row): boolean {
    const { segments, tombstones, erase } = this.parts;
    for (const type of INSTANCE_TYPES) {
      if (!this.clearLog(row, type, Infinity)) return false;
      segments.forget([row.sequence, type]);
      tombstones.delete(row.sequence, type);
    }
    erase(row);
    tombstones.delete(row.sequence, WHOLE_TREE);
    this.effort -= RESOURCE_UNITS + row.size / BYTES_PER_UNIT;
    return true;
  }

  private clearLog(parent: Row, type: number, through: number): boolean {
    const { rows, lineage, forget } = this.parts;
    const log: LogKey = [parent.sequence, type];
    const ancestors = [parent.sequence, ...parent.ancestors];
    while (this.effort > 0) {
      const remains = rows.remains(log, through, Math.ceil(this.effort));
      if (remains.length === 0) return true;
      for (const [sequence, text, length] of remains) {
        const labels = text === null ? [] : (JSON.parse(text) as string[]);
        rows.deleteInstance(sequence);
        lineage.unlabel({ sequence, ancestors }, type, labels);
        forget(sequence, type);
        this.effort -= 1 + labels.length * ancestors.length + length / BYTES_PER_UNIT;
        if (this.effort <= 0) break;
      }
    }
    return false;
  }
}
