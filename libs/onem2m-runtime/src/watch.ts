/**
 * The asking side of a watch: one standing request, by which an AE or a CSE hears from its registrar that it should
 * check its resources. It is a retrieve of its registration, or a poll of its channel, marked in `vsi`
 * (vendorInformation). To a CSE of another make that is an ordinary request.
 */
import { isSuccess, Operation, type RequestPrimitive, type ResponsePrimitive, Status } from '#core';
import { Backoff, jittered } from './backoff.js';
import { type Clock, pause } from './clock.js';

/** The values of `vsi`. */
export const WatchWord = {
  /** Asks whether the CSE offers watches, and is answered at once. */
  hello: 'onem2m-kit/hello',
  /** Asks to be held until there is cause for a check. */
  wait: 'onem2m-kit/wait',
  /** The answers. */
  quiet: 'onem2m-kit/quiet',
  check: 'onem2m-kit/check',
} as const;

/** Below the minute after which proxies commonly give up. */
const LONG_HOLD_MS = 58_000;
const HOLD_JITTER_MS = 6000;
export const SHORT_HOLD_MS = 20_000;
export const HOLD_GRACE_MS = 5000;
/** The pace of checks where nothing tells of a loss. It leaves time to heal within 10 s. */
const UNWATCHED_CHECK_MS = 5000;
/**
 * How long a registrar may take to accept a connection. After its restart a whole fleet stands in line there, and one
 * that gives up has made it do a handshake for nothing.
 */
export const ACCEPT_PATIENCE_MS = 30_000;
const SHORTEST_ROUND_MS = 250;

export type HeldRequest = Pick<RequestPrimitive, 'op' | 'to' | 'pc' | 'rqet' | 'vsi'>;
export type SendHeld = (
  request: HeldRequest,
  limits: { timeoutMs: number; signal?: AbortSignal },
) => Promise<ResponsePrimitive>;

/** Whether a lost connection to this URL shows. CoAP has none, and an MQTT client's ends at the broker. */
export function showsLoss(url: string): boolean {
  return /^(http|ws)s?:/i.test(url);
}

export function unwatchedCheckDelay(): number {
  return jittered(UNWATCHED_CHECK_MS);
}

/** One for each registrar. It outlasts registrations, since it learns what the way there tolerates. */
export class Watch {
  /** Whether the registrar holds a watch just now. */
  isStanding = false;
  /** Told when there is cause for a check, and when the watch ends. */
  onAlert: () => void = () => undefined;
  onStanding: () => void = () => undefined;
  /** Long holds in a row that were cut off, as by a proxy with a shorter time-out. */
  #cutOff = 0;

  constructor(private readonly clock: Clock) {}

  /** Sends one retrieve that may be held. */
  async hold(send: SendHeld, to: string, signal: AbortSignal): Promise<ResponsePrimitive> {
    const isLong = this.isStanding && this.#cutOff < 2;
    const holdMs = isLong ? Math.round(LONG_HOLD_MS - HOLD_JITTER_MS * Math.random()) : SHORT_HOLD_MS;
    const vsi = this.isStanding ? WatchWord.wait : WatchWord.hello;
    const started = this.clock.now();
    let answer: string | undefined;
    try {
      const request = { op: Operation.retrieve, to, rqet: String(holdMs), vsi };
      const response = await send(request, { timeoutMs: holdMs + HOLD_GRACE_MS, signal });
      answer = response.vsi;
      return response;
    } finally {
      const wasStanding = this.isStanding;
      this.isStanding = answer === WatchWord.quiet || answer === WatchWord.check;
      if (!signal.aborted) {
        if (isLong && this.clock.now() - started > SHORT_HOLD_MS) this.#cutOff = this.isStanding ? 0 : this.#cutOff + 1;
        if (this.isStanding && !wasStanding) this.onStanding();
        if (answer === WatchWord.check || (wasStanding && !this.isStanding)) this.onAlert();
      }
    }
  }

  /** Watches a registration until the signal aborts. Returns early where the registrar offers no watches. */
  async keep(send: SendHeld, registration: string, signal: AbortSignal): Promise<void> {
    const { clock } = this;
    const backoff = new Backoff(SHORTEST_ROUND_MS, SHORT_HOLD_MS);
    while (!signal.aborted) {
      const [started, isHello] = [clock.now(), !this.isStanding];
      const response = await this.hold(send, registration, signal).catch(() => undefined);
      if (this.isStanding) {
        if (isHello) continue;
        backoff.reset();
        if (clock.now() - started < SHORTEST_ROUND_MS) await pause(clock, SHORTEST_ROUND_MS, signal);
      } else if (isHello && response && (isSuccess(response.rsc) || response.rsc === Status.badRequest)) return;
      else await pause(clock, backoff.next(), signal);
    }
  }
}
