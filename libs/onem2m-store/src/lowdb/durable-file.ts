import { statSync, type Stats } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { Adapter } from 'lowdb';
import { replaceFile } from '#runtime';
import { diskIsFull, Reserve } from '../local/reserve.js';
import { parseDocument, type Document, type Migration } from './document.js';

const SLACK = 128 * 2 ** 10;

/** lowdb's own JSONFile adapter does not fsync, so a power cut could lose what it has acknowledged. */
export class DurableFile implements Adapter<Document> {
  /** The file as this process last left it. */
  private known?: Stats;
  private content?: Buffer;
  /** Room for the next version of the file, which is written beside the present one. */
  private readonly reserve: Reserve;
  private isTight = false;

  constructor(
    private readonly file: string,
    private readonly migrations?: readonly Migration[],
  ) {
    this.reserve = new Reserve(file);
  }

  async read(): Promise<Document | null> {
    this.known = this.look();
    if (!this.known) return null;
    this.content = await readFile(this.file);
    return parseDocument(this.file, this.content, this.migrations);
  }

  async write(document: Document): Promise<void> {
    const found = this.look();
    // An editor, or a process in another container, which the lock does not reach.
    if (found && !(await this.isUnchanged(found))) {
      throw new Error(`Another program changed the store ${this.file}. Restart the CSE to load it.`);
    }
    const content = Buffer.from(`${JSON.stringify(document, null, 2)}\n`);
    try {
      if (this.isTight) this.reserve.release();
      // While the disk is full, only a file that does not grow is written.
      if (!this.isTight || content.length > this.size) this.hold(content.length);
      await replaceFile(this.file, content, found && found.mode & 0o777);
      this.content = content;
    } finally {
      this.known = this.look();
      if (this.isTight) this.reserve.holdWhatFits(this.size);
    }
  }

  /** From now on the reserve is released for each write. */
  makeRoom(): void {
    this.isTight = true;
  }

  /** Throws while the file has no room to grow. */
  check(): void {
    if (this.isTight) this.hold(this.size);
  }

  private get size(): number {
    return this.content?.length ?? 0;
  }

  private hold(bytes: number): void {
    if (this.isTight && this.reserve.room < 2 * bytes + SLACK) throw diskIsFull();
    this.reserve.hold(bytes);
    this.isTight = false;
  }

  /** A backup or a sync tool may give the file a new time and leave its content. */
  private async isUnchanged(found: Stats): Promise<boolean> {
    if (found.mtimeMs === this.known?.mtimeMs && found.size === this.known.size) return true;
    return found.size === this.content?.length && this.content.equals(await readFile(this.file));
  }

  private look(): Stats | undefined {
    return statSync(this.file, { throwIfNoEntry: false });
  }
}
