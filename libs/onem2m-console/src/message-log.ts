import type { Message } from './message.js';

/** Close to the memory that a message takes, without serializing it. */
export function sizeOf({ request, response, refusal, target }: Message): number {
  let size = 500 + target.length + request.url.length + (refusal ? JSON.stringify(refusal).length : 0);
  for (const part of [request, response]) {
    size += part?.body?.length ?? 0;
    for (const [name, value] of part?.headers ?? []) size += name.length + value.length;
  }
  return size;
}

class Shelf {
  readonly sizes = new Map<Message, number>();
  #bytes = 0;

  constructor(
    private readonly maxCount: number,
    private readonly maxBytes: number,
  ) {}

  fits(size: number): boolean {
    return this.sizes.size < this.maxCount && this.#bytes + size <= this.maxBytes;
  }

  add(message: Message, size: number): void {
    for (const [oldest, itsSize] of this.sizes) {
      if (this.fits(size)) break;
      this.sizes.delete(oldest);
      this.#bytes -= itsSize;
    }
    this.sizes.set(message, size);
    this.#bytes += size;
  }
}

const MEGABYTE = 1024 * 1024;

/**
 * Messages, bounded in count and bytes. The first ones stay, because they show how everything registered, and
 * periodic ones have a shelf of their own, so that polling pushes nothing else out.
 */
export class MessageLog {
  readonly #opening = new Shelf(600, 2 * MEGABYTE);
  readonly #recent = new Shelf(2000, 5 * MEGABYTE);
  readonly #periodic = new Shelf(400, MEGABYTE);

  add(message: Message): void {
    const size = sizeOf(message);
    const isOpening = this.#recent.sizes.size === 0 && this.#opening.fits(size);
    (message.periodic ? this.#periodic : isOpening ? this.#opening : this.#recent).add(message, size);
  }

  /** In no particular order. */
  all(): Message[] {
    return [this.#opening, this.#recent, this.#periodic].flatMap(({ sizes }) => [...sizes.keys()]);
  }

  /** Adds those that it does not hold yet, as after a stream has reconnected, and returns them. */
  merge(messages: readonly Message[]): Message[] {
    const known = new Set(this.all().map(({ id }) => id));
    const fresh = messages.filter(({ id }) => !known.has(id));
    for (const message of fresh) this.add(message);
    return fresh;
  }
}
