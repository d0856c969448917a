import { Chosen, type Difference, type Expectation, type Format, type Message, type Value } from './exchange.js';
import { isList, type Known } from './placeholders.js';
import { fromXml } from './xml.js';

/** Attributes that releases after the guide's added, which a CSE may show unasked. */
const LATER_ATTRIBUTES = new Set(['srv', 'csz', 'ctm', 'rvi']);

function show(value: unknown): string {
  if (value === undefined) return 'nothing';
  return value instanceof Chosen ? value.description : JSON.stringify(value);
}

/** What a CSE may do otherwise than the guide prints. */
export interface Latitude {
  /** It holds other resources too, so discovery may find more. */
  readonly shared?: boolean;
  /** The requests name a release, which leaves to the CSE the form of an address and any further attribute. */
  readonly standard?: boolean;
}

class Comparison {
  readonly differences: Difference[] = [];
  readonly #known: Known;
  readonly #format: Format;
  readonly #latitude: Latitude;

  constructor(known: Known, format: Format, latitude: Latitude) {
    this.#latitude = latitude;
    this.#known = known;
    this.#format = format;
  }

  differ(where: string, expected: unknown, actual: unknown): void {
    this.differences.push({ where, expected: show(expected), actual: show(actual) });
  }

  value(where: string, expected: Value, actual: unknown): void {
    if (expected instanceof Chosen) {
      const text = isList(actual) ? actual.map(String).join(' ') : actual;
      if (typeof text !== 'string' || !expected.pattern.test(text)) this.differ(where, expected, actual);
      else if (expected.as) this.#known.set(expected.as, text);
    } else if (isList(expected) && isList(actual) && this.#latitude.shared && where.endsWith('m2m:uril')) {
      const lacks = expected.some((wanted) => !actual.some((item) => this.#isSame(wanted, item)));
      if (lacks) this.differ(where, expected, actual);
    } else if (isList(expected)) {
      if (!isList(actual) || actual.length !== expected.length) this.differ(where, expected, actual);
      else expected.forEach((item, i) => this.value(`${where}[${i}]`, item, actual[i]));
    } else if (typeof expected !== 'object') {
      if (!this.#isSame(expected, actual)) this.differ(where, expected, actual);
    } else if (typeof actual !== 'object' || actual === null || isList(actual)) this.differ(where, expected, actual);
    else this.#members(where, new Map(Object.entries(expected)), new Map(Object.entries(actual)));
  }

  #isSame(expected: Value, actual: unknown): boolean {
    if (actual === expected) return true;
    if (!this.#latitude.standard || typeof expected !== 'string') return false;
    // The CSE-relative and the SP-relative form of one address or AE-ID (TS-0001 7.2).
    const cses = [this.#known.get('in'), this.#known.get('mn')];
    return (
      typeof actual === 'string' &&
      cses.some((cse) => `${cse}/${actual}` === expected || `${cse}/${expected}` === actual)
    );
  }

  #members(where: string, expected: Map<string, Value>, actual: Map<string, unknown>): void {
    for (const [name, member] of expected) this.value(`${where}.${name}`, member, actual.get(name));
    for (const [name, member] of actual) {
      const allowed = LATER_ATTRIBUTES.has(name) || (this.#latitude.standard && where !== 'body');
      if (!expected.has(name) && !allowed) this.differ(`${where}.${name}`, undefined, member);
    }
    if (this.#format !== 'xml') return;
    const order = [...expected.keys()].filter((name) => actual.has(name));
    const actualOrder = [...actual.keys()].filter((name) => expected.has(name));
    if (order.join() !== actualOrder.join()) this.differ(`order of ${where}`, order, actualOrder);
  }
}

/** How a message departs from what the guide prints. IDs that it brings are added to `known`. */
export function compare(
  expected: Expectation,
  actual: Message,
  format: Format,
  known: Known,
  latitude: Latitude = {},
): Difference[] {
  const comparison = new Comparison(known, format, latitude);
  // A server may leave out the reason phrase, and may put a notification's receiver into its path.
  const statusOf = (line: string): string => (latitude.standard ? line.replace(/ .*/, '') : line);
  comparison.value('start line', statusOf(expected.start), statusOf(actual.start));
  for (const [name, value] of Object.entries(known.fill(expected.headers))) {
    const received = actual.headers[name.toLowerCase()];
    comparison.value(name, value, name === 'Content-Type' ? received?.replace(/;\s*charset=utf-8$/i, '') : received);
  }
  if (expected.creates) {
    const prefix = `${known.fillText(expected.creates.cse)}/`;
    const location = actual.headers['content-location'];
    const id = location?.startsWith(prefix) ? location.slice(prefix.length) : '';
    if (/^[\w.-]+$/.test(id)) known.set(expected.creates.as, id);
    // The standard asks for the header only when the content holds the address (TS-0009 6.4.4).
    else if (!latitude.standard) comparison.differ('Content-Location', `${prefix}<resource ID>`, location);
  }
  if (!expected.body) {
    comparison.value('body', '', actual.body);
    return comparison.differences;
  }
  const body = known.fill(expected.body);
  try {
    comparison.value('body', body, format === 'xml' ? fromXml(actual.body, body) : JSON.parse(actual.body));
  } catch (error) {
    comparison.differ('body', `well-formed ${format.toUpperCase()}`, String(error));
  }
  return comparison.differences;
}
