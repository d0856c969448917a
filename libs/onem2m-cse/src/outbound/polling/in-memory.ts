/**
 * The requests whose sender and poller meet in this process. They need no disk: if the process dies, so does the
 * wait for their answers.
 */
import type { ResponsePrimitive } from '#core';
import { Batch, type HandedIn } from './tickets.js';

export interface HeldRequest {
  readonly handedIn: HandedIn;
  readonly wake: () => void;
  taken: boolean;
  response?: ResponsePrimitive;
  /** Its channel has been deleted. */
  isOrphan?: boolean;
}

export class HeldRequests {
  /** By channel and rqi, oldest first. */
  readonly #channels = new Map<string, Map<string | undefined, HeldRequest>>();

  has(channelId: string): boolean {
    return this.#channels.has(channelId);
  }

  waiting(channelId: string): HeldRequest[] {
    return [...(this.#channels.get(channelId)?.values() ?? [])].filter(({ taken }) => !taken);
  }

  add(channelId: string, held: HeldRequest): void {
    const all = this.#channels.get(channelId) ?? new Map<string | undefined, HeldRequest>();
    this.#channels.set(channelId, all.set(held.handedIn.request.rqi, held));
  }

  remove(channelId: string, { handedIn }: HeldRequest): void {
    const all = this.#channels.get(channelId);
    if (all?.delete(handedIn.request.rqi) && all.size === 0) this.#channels.delete(channelId);
  }

  /** The oldest request that waits, or with `several` a batch of them. */
  take(channelId: string, several: boolean, now: number): HandedIn[] {
    const batch = new Batch(several);
    for (const held of this.waiting(channelId)) {
      if (batch.isFull) break;
      if (held.handedIn.until <= now) continue;
      held.taken = true;
      batch.add(held.handedIn);
    }
    return batch.requests;
  }

  /** False when no request that was taken from here has that rqi. */
  answer(channelId: string, response: ResponsePrimitive): boolean {
    const held = this.#channels.get(channelId)?.get(response.rqi);
    if (!held?.taken) return false;
    held.response ??= response;
    held.wake();
    return true;
  }

  close(channelId: string): void {
    for (const held of this.#channels.get(channelId)?.values() ?? []) {
      held.isOrphan = true;
      held.wake();
    }
  }
}
