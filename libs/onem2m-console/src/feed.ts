import type { ServerResponse } from 'node:http';

/** Above a whole log, which a new reader gets at once. */
const LONGEST_BACKLOG = 24 * 1024 * 1024;

/** Server-sent events for any number of readers. */
export class Feed {
  readonly #readers = new Map<ServerResponse, () => boolean>();

  get isWatched(): boolean {
    return this.#readers.size > 0;
  }

  /** Takes the response over, and starts it with these events, by name. It ends once `mayRead` says no. */
  join(reader: ServerResponse, first: Readonly<Record<string, unknown>>, mayRead = (): boolean => true): void {
    reader.writeHead(200, { 'Content-Type': 'text/event-stream', 'Cache-Control': 'no-store' });
    for (const [name, data] of Object.entries(first)) reader.write(eventText(name, data));
    this.#readers.set(reader, mayRead);
    reader.once('close', () => this.#readers.delete(reader));
  }

  publish(name: string, data: unknown): void {
    if (!this.isWatched) return;
    const text = eventText(name, data);
    for (const [reader, mayRead] of this.#readers) {
      // One that cannot keep up reconnects, and starts again from the log.
      if (reader.writableLength > LONGEST_BACKLOG || !mayRead()) reader.destroy();
      else reader.write(text);
    }
  }

  close(): void {
    for (const reader of this.#readers.keys()) reader.end();
    this.#readers.clear();
  }
}

function eventText(name: string, data: unknown): string {
  return `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;
}
