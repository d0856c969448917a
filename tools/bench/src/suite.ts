import type { Effort } from './load.js';
import type { Bench } from './processes.js';
import type { Subject } from './tenant.js';

export interface Plan extends Effort {
  /** Other CSEs, to be measured in the same run. */
  readonly peers: readonly Subject[];
  /** A `--store` on PostgreSQL. */
  readonly postgres?: string;
  /** The share of their full size at which the suites run. */
  readonly size: number;
  readonly idleSeconds: number;
}

/** The first row is the heading. */
export type Table = readonly (readonly string[])[];
export type Suite = (bench: Bench, plan: Plan) => Promise<Table>;

/** This package's CSE on each store that the plan has, then the peers. */
export async function subjectsOf(bench: Bench, { postgres, peers }: Plan): Promise<Subject[]> {
  const own = async (label: string, store: string): Promise<Subject> => {
    return { label, url: (await bench.onem2m('in-cse', '--store', store)).url, base: 'server' };
  };
  return [await own('SQLite', 'in.db'), ...(postgres ? [await own('PostgreSQL', postgres)] : []), ...peers];
}

export const whole = (value = NaN): string => Math.round(value).toLocaleString('en');
export const percent = (part = NaN, total = NaN): string => `${Math.round((100 * part) / total)}%`;
export const millis = (value: number): string => `${value.toFixed(value < 10 ? 2 : 0)} ms`;
