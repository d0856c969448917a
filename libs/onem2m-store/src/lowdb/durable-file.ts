import { statSync, type Stats } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { Adapter } from 'lowdb';
import { replaceFile } from '../local/files.js';
import { parseDocument, type Document, type Migration } from './document.js';

/** lowdb's own JSONFile adapter does not fsync, so a power cut could lose what it has acknowledged. */
export class DurableFile implements Adapter<Document> {
  /** The file as this process last left it. */
  private known?: Stats;

  constructor(
    private readonly file: string,
    private readonly migrations?: readonly Migration[],
  ) {}

  async read(): Promise<Document | null> {
    this.known = this.look();
    return this.known ? parseDocument(this.file, await readFile(this.file), this.migrations) : null;
  }

  async write(document: Document): Promise<void> {
    const found = this.look();
    // An editor, or a process in another container, which the lock does not reach.
    if (found && (found.mtimeMs !== this.known?.mtimeMs || found.size !== this.known.size)) {
      throw new Error(`Another program changed the store ${this.file}. Restart the CSE to load it.`);
    }
    try {
      await replaceFile(this.file, `${JSON.stringify(document, null, 2)}\n`, found && found.mode & 0o777);
    } finally {
      this.known = this.look();
    }
  }

  private look(): Stats | undefined {
    return statSync(this.file, { throwIfNoEntry: false });
  }
}
