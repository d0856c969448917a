import { createHash } from 'node:crypto';
import { isSuccess, type Notification, Operation, ResourceType } from '#core';
import { WatchWord } from '#runtime';
import type { Exchange } from '../../cse.js';
import { polledIn } from './describe.js';

const WITHIN_MS = 90_000;
/** Writes to one target that are shown before the rest count as a series. */
const SERIES_FROM = 5;
const MOST_REMEMBERED = 5000;

function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64');
}

/** Readings are instances or updates, and the notifications of them. Any other new resource is news. */
function mayBeSeries({ op, ty }: Exchange['request']): boolean {
  return op !== Operation.create || ty === ResourceType.contentInstance || ty === ResourceType.timeSeriesInstance;
}

/** Tells polling, watches, retries and a sensor's readings from news. */
export class Repeats {
  readonly #last = new Map<string, { at: number; effect: string; count: number }>();

  isRepeat({ request, response, direction, started }: Exchange, from: string, to: string): boolean {
    const isRetry = request.op === Operation.notify && !isSuccess(response.rsc);
    const isWrite = request.op !== Operation.retrieve && !isRetry;
    const polled = polledIn(response.pc);
    if (response.vsi === WatchWord.quiet && polled.length === 0) return true;
    const { sur } = (request.pc?.['m2m:sgn'] ?? {}) as Notification;
    const { op, fr, ty, fc, rcn } = request;
    const key = digest([direction, from, to, op, fr, request.to, ty, fc, rcn, sur, isRetry && request.rqi]);
    // A discovery that finds something else is news, and so is a request that a long poll brings.
    const effect = digest([response.rsc, response.pc?.['m2m:uril'], polled]);
    const last = this.#last.get(key);
    const count = last?.effect === effect && started - last.at < WITHIN_MS ? last.count + 1 : 0;
    this.#last.delete(key);
    this.#last.set(key, { at: started, effect, count });
    if (this.#last.size > MOST_REMEMBERED) this.#last.delete(this.#last.keys().next().value ?? '');
    return isWrite ? count >= SERIES_FROM && isSuccess(response.rsc) && mayBeSeries(request) : count > 0;
  }
}
