import { Chosen, type Value } from './exchange.js';

export function isList(value: unknown): value is readonly Value[] {
  return Array.isArray(value);
}

/** An exchange needs what an earlier one should have brought. */
export class Unknown extends Error {}

/** The identities and generated IDs behind each `{name}`. */
export class Known extends Map<string, string> {
  fillText(text: string): string {
    return text.replace(/\{(\w+)\}/g, (_, name: string) => {
      const value = this.get(name);
      if (value === undefined)
        throw new Unknown(`the value of {${name}} is unknown, because an earlier exchange failed`);
      return value;
    });
  }

  fill<T extends Value>(value: T): T {
    if (typeof value === 'string') return this.fillText(value) as T;
    if (typeof value !== 'object' || value instanceof Chosen) return value;
    if (isList(value)) return value.map((item) => this.fill(item)) as Value as T;
    return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, this.fill(member)])) as T;
  }
}
