import { createHash } from 'node:crypto';
import { isSuccess, Operation } from '#core';
import type { Exchange } from '../../cse.js';
import { polledIn } from './describe.js';

const WITHIN_MS = 90_000;
const MOST_REMEMBERED = 5000;

function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64');
}

/** Tells polling, periodic discovery and retries from news. */
export class Repeats {
  readonly #last = new Map<string, { at: number; effect: string }>();

  isRepeat({ request, response, direction, started }: Exchange, from: string, to: string): boolean {
    const isRetry = request.op === Operation.notify && !isSuccess(response.rsc);
    if (request.op !== Operation.retrieve && !isRetry) return false;
    const key = digest([direction, from, to, request.fr, request.to, request.fc, request.rcn, isRetry && request.rqi]);
    // A discovery that finds something else is news, and so is a request that a long poll brings.
    const effect = digest([response.rsc, response.pc?.['m2m:uril'], polledIn(response.pc)]);
    const last = this.#last.get(key);
    this.#last.delete(key);
    this.#last.set(key, { at: started, effect });
    if (this.#last.size > MOST_REMEMBERED) this.#last.delete(this.#last.keys().next().value ?? '');
    return last?.effect === effect && started - last.at < WITHIN_MS;
  }
}
