import type { ValueType } from './schema.js';

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;

/**
 * Reads a simple value from its text in XML, a query or a header.
 * Text that is not of the type stays text, so that validation can name it.
 */
export function fromText(type: ValueType, text: string): unknown {
  switch (type.kind) {
    case 'integer':
      return INTEGER.test(text.trim()) ? Number(text) : text;
    case 'number':
      return DECIMAL.test(text.trim()) ? Number(text) : text;
    case 'boolean': {
      const word = text.trim();
      return word === 'true' || word === '1' ? true : word === 'false' || word === '0' ? false : text;
    }
    case 'list':
      return (text.match(/[^ \t\r\n]+/g) ?? []).map((item) => fromText(type.of, item));
    case 'string':
      if (type.orInteger && INTEGER.test(text.trim())) return Number(text);
      return type.test && !type.test(text) ? text.trim() : text;
    default:
      return text;
  }
}

/** The text of a value where only text can go. Structured user data becomes JSON. */
export function toText(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}
