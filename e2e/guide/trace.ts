import { expect } from 'vitest';
import { type TestProcess, until } from '../support/index.js';

/** A request that a CSE answered (`request`) or sent (`sent`), as its debug log gives it. */
export interface Traced {
  cse: string;
  msg: 'request' | 'sent';
  started: number;
  [field: string]: any;
}

const LINE = /^(in-cse|mn-cse) +\| \S+ debug (request|sent) /;
const FIELD = / (\w+)=((?:"(?:[^"\\]|\\.)*"|[^\s"])+)/g;

function parse(line: string): Traced[] {
  const [, cse, msg] = LINE.exec(line) ?? [];
  if (!cse) return [];
  const fields = [...line.matchAll(FIELD)].map(([, name, value]) => [name, JSON.parse(value)]);
  return [{ ...Object.fromEntries(fields), cse, msg }];
}

/** Objects match in part, lists in full, and functions are predicates. */
function matches(actual: any, wanted: any): boolean {
  if (typeof wanted === 'function') return actual !== undefined && Boolean(wanted(actual));
  if (wanted instanceof RegExp) return typeof actual === 'string' && wanted.test(actual);
  if (typeof wanted !== 'object') return actual === wanted;
  if (Array.isArray(wanted) && actual?.length !== wanted.length) return false;
  return Object.entries(wanted).every(([name, value]) => matches(actual?.[name], value));
}

/** The messages of a demo that runs with `--log-level debug`, whichever binding carries them. */
export class Trace {
  private readonly messages: Traced[] = [];
  private linesRead = 0;
  private readonly demo: TestProcess;

  constructor(demo: TestProcess) {
    this.demo = demo;
  }

  /** Those logged so far, by the time they began. */
  all(pattern: object): Traced[] {
    this.messages.push(...this.demo.lines.slice(this.linesRead).flatMap(parse));
    this.linesRead = this.demo.lines.length;
    return this.messages.filter((message) => matches(message, pattern)).sort((a, b) => a.started - b.started);
  }

  /** Waits for the earliest match, so that a message sent too early cannot hide behind a later one. */
  first(pattern: object): Promise<Traced> {
    const shown = JSON.stringify(pattern, (_, v) => (typeof v === 'function' || v instanceof RegExp ? `${v}` : v));
    return until(`a message like ${shown}`, () => this.all(pattern)[0], 20_000);
  }

  /** Waits for each named message, and asserts that they began in the order given. */
  async inOrder<Name extends string>(steps: Record<Name, object>): Promise<Record<Name, Traced>> {
    const found: [string, Traced][] = [];
    for (const [name, pattern] of Object.entries<object>(steps)) found.push([name, await this.first(pattern)]);
    const order = found.toSorted(([, a], [, b]) => a.started - b.started).map(([name]) => name);
    expect(order).toEqual(Object.keys(steps));
    return Object.fromEntries(found) as Record<Name, Traced>;
  }
}
