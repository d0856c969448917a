/** With `advanced.output: attribute`, a device's message comes as one topic for each value. */
import { isRecord } from '#core';

export type Message = Readonly<Record<string, unknown>>;

/** Nothing marks the end of a message that lacks `linkquality`. */
const QUIET_MS = 100;

/** Puts one device's values together again. */
export class AttributeCollector {
  readonly #deliver: (message: Message) => void;
  #values = new Map<string, unknown>();
  #timer?: NodeJS.Timeout;

  constructor(deliver: (message: Message) => void) {
    this.#deliver = deliver;
  }

  add(key: string, value: unknown): void {
    if (this.#values.has(key)) this.#flush();
    this.#values.set(key, value);
    clearTimeout(this.#timer);
    if (key === 'linkquality') this.#flush();
    else this.#timer = setTimeout(() => this.#flush(), QUIET_MS).unref();
  }

  #flush(): void {
    const message = new Map<string, unknown>();
    for (const [key, value] of this.#values) {
      // `color-x` is the `x` of `color`.
      const [outer = key, inner] = key.split('-');
      const whole = message.get(outer);
      message.set(outer, inner ? { ...(isRecord(whole) ? whole : {}), [inner]: value } : value);
    }
    this.#values = new Map();
    this.#deliver(Object.fromEntries(message));
  }
}
