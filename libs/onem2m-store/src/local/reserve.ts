import { randomBytes } from 'node:crypto';
import { appendFileSync, statfsSync, statSync, truncateSync } from 'node:fs';
import { dirname } from 'node:path';

const STEP = 64 * 2 ** 10;
/** A reserve that a burst made this much too large is cut back, by as much at a time, since that blocks. */
const EXCESS = 16 * 2 ** 20;

export function diskIsFull(): Error {
  return Object.assign(new Error('the disk is full; delete resources, or make room on it'), { code: 'ENOSPC' });
}

export function isOutOfSpace(error: unknown): boolean {
  return error instanceof Error && 'code' in error && (error.code === 'ENOSPC' || error.code === 'EDQUOT');
}

/** A file of ballast beside a store. Deleting takes room too, so on a full disk the store gives this up. */
export class Reserve {
  /** Whether the last `hold` left more to cut back. */
  isShrinking = false;
  private readonly file: string;
  private size: number;

  constructor(store: string) {
    this.file = `${store}-reserve`;
    this.size = statSync(this.file, { throwIfNoEntry: false })?.size ?? 0;
  }

  /** The bytes that the disk has left. */
  get room(): number {
    const { bavail, bsize } = statfsSync(dirname(this.file));
    return bavail * bsize;
  }

  /** Throws only if the disk is full: a reserve that cannot be had for another reason must not stop the store. */
  hold(bytes: number): void {
    try {
      if (this.isShrinking || this.size > bytes + EXCESS) this.cutBack(bytes);
      // Random, since a file system that compresses would give zeros no room.
      for (; this.size < bytes; this.size += STEP) appendFileSync(this.file, randomBytes(STEP), { mode: 0o600 });
    } catch (error) {
      if (isOutOfSpace(error)) throw error;
    }
  }

  /** On a full disk, keeps other programs from taking the last room. */
  holdWhatFits(bytes: number): void {
    try {
      this.hold(bytes);
    } catch {
      // It holds all that there was.
    }
  }

  release(): void {
    if (statSync(this.file, { throwIfNoEntry: false })?.size) truncateSync(this.file);
    this.size = 0;
  }

  private cutBack(bytes: number): void {
    if (this.size > bytes) truncateSync(this.file, (this.size = Math.max(bytes, this.size - EXCESS)));
    this.isShrinking = this.size > bytes;
  }
}
