/** TR-0025's exchanges as raw HTTP, for any pair of CSEs. Uses neither the kit's SDK nor its codecs. */
import type { Exchange, Format } from './exchange.js';
import { annex } from './guide/annex.js';
import { control } from './guide/control.js';
import { Notation } from './guide/notation.js';
import { setUp } from './guide/set-up.js';

export type { Difference, Exchange, Format, Message } from './exchange.js';
export { junit } from './junit.js';
export { guideIdentities, type Outcome, Replay, type Target } from './replay.js';
export { type Result, Visit } from './foreign-run.js';

/** Clauses 8.7.2 to 8.7.12 and Annex A, in the guide's order. */
export function exchanges(format: Format): Exchange[] {
  const guide = new Notation(format);
  return [...setUp(guide), ...control(guide), ...annex(guide)];
}
