/**
 * A broker keeps a request for a receiver that is away, however long. So a request that changes something carries the
 * time at which its sender gives up, and the receiver refuses it after that (TS-0010 6.4.3).
 */
import {
  formatTimestamp,
  Operation,
  parseDeadline,
  parseTimestamp,
  type RequestPrimitive,
  type ResponsePrimitive,
  Status,
} from '#core';
import { Recent } from '../../recent.js';

const CHANGES: readonly number[] = [Operation.create, Operation.update, Operation.delete];
const REMEMBERED_BYTES = 1024 * 1024;

type Send = (request: RequestPrimitive, timeoutMs: number) => Promise<ResponsePrimitive>;

/** Deadlines go by the receiver's clock, as its answers show it, since many devices do not know the time. */
export class Expiry {
  /** How far each receiver's clock is ahead of this one, in milliseconds. */
  readonly #leads = new Recent<number>(Infinity, REMEMBERED_BYTES);

  async send(receiver: string, request: RequestPrimitive, timeoutMs: number, send: Send): Promise<ResponsePrimitive> {
    // A request that is to run later, or that nobody waits for, has no such time unless it names one.
    const isAwaited = request.oet === undefined && (request.rt === undefined || request.rt.rtv === 3);
    if (!CHANGES.includes(request.op) || !isAwaited) return send(request, timeoutMs);
    const start = performance.now();
    for (let isFirst = true; ; isFirst = false) {
      const sent = performance.now();
      const left = Math.max(Math.ceil(timeoutMs - (sent - start)), 1);
      const now = Date.now() + (this.#leads.get(receiver) ?? 0);
      const named = [request.rqet, request.rset].flatMap((text) =>
        text === undefined ? [] : (parseDeadline(text, now) ?? NaN),
      );
      const deadline = Math.min(...named, now + left);
      // The receiver says what is wrong with a time that cannot be read.
      if (Number.isNaN(deadline)) return send(request, left);
      // With ot in the request, the answer has one too.
      const stamped = { ...request, rqet: formatTimestamp(deadline), ot: request.ot ?? formatTimestamp(now) };
      const response = await send(stamped, left);
      const answered = parseTimestamp(response.ot ?? '');
      if (answered === undefined) return response;
      this.#leads.set(receiver, answered - Date.now());
      // Only what had expired before it could arrive has certainly not run, and is safe to send again.
      const cameExpired = response.rsc === Status.requestTimeout && answered - (performance.now() - sent) > deadline;
      if (!cameExpired || !isFirst) return request.ot === undefined ? { ...response, ot: undefined } : response;
    }
  }
}
