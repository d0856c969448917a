import { randomUUID } from 'node:crypto';
import { Operation, type RequestPrimitive, type ResponsePrimitive, Status, wantsNoResponse, withLocation } from '#core';
import { Recent } from '../recent.js';
import { MIB, type Patience, unanswered, within } from './connections.js';

/** For how long, and in how much memory, both ends of MQTT remember an `rqi`. */
export const REPEAT_MS = 60_000;
export const REPEAT_BYTES = 16 * MIB;

interface Waiting {
  readonly request: RequestPrimitive;
  resolve(response: ResponsePrimitive): void;
  reject(error: unknown): void;
  transmit(): void;
}

/** Requests that await their answers, where nothing but `rqi` ties the two together. */
export class Pending {
  readonly #waiting = new Map<string, Waiting>();
  readonly #used: Recent<true>;

  /** `memory` is for the identifiers of past requests, in bytes. */
  constructor(memory: number) {
    this.#used = new Recent(2 * REPEAT_MS, memory);
  }

  /** Only an answer from `receiver` counts. What `transmit` throws fails the request. */
  async exchange(
    receiver: string,
    given: RequestPrimitive,
    patience: Patience,
    transmit: (request: RequestPrimitive, isAwaited: () => boolean) => Promise<void>,
  ): Promise<ResponsePrimitive> {
    // Devices repeat their rqi, and those requests are passed on. A notification keeps its own for every attempt.
    const own = `${receiver} ${given.rqi}`;
    const isTaken = !given.rqi || this.#waiting.has(own) || (given.op !== Operation.notify && this.#used.get(own));
    const request = isTaken ? { ...given, rqi: `${given.rqi ?? ''}~${randomUUID()}` } : given;
    const key = `${receiver} ${request.rqi}`;
    this.#used.set(own, true);
    const answer = new Promise<ResponsePrimitive>((resolve, reject) => {
      const isAwaited = (): boolean => this.#waiting.get(key) === waiting;
      const onSent = (): void => void (wantsNoResponse(request) && resolve({ rsc: Status.accepted }));
      const waiting = {
        request,
        resolve,
        reject,
        transmit: () => void transmit(request, isAwaited).then(onSent, reject),
      };
      this.#waiting.set(key, waiting);
      waiting.transmit();
    });
    try {
      const response = await within(answer, patience, (cause) => unanswered(receiver, cause));
      return { ...withLocation(given, response), rqi: given.rqi };
    } finally {
      this.#waiting.delete(key);
    }
  }

  settle(receiver: string, response: ResponsePrimitive): void {
    this.#waiting.get(`${receiver} ${response.rqi}`)?.resolve(response);
  }

  /** After an outage that may have lost them. Nothing else is safe to repeat with every receiver. */
  repeatRetrieves(): void {
    for (const waiting of this.#waiting.values()) if (waiting.request.op === Operation.retrieve) waiting.transmit();
  }

  /** Those to one receiver, or else all. */
  fail(error: unknown, receiver?: string): void {
    for (const [key, waiting] of this.#waiting) if (!receiver || key.startsWith(`${receiver} `)) waiting.reject(error);
  }
}
