/** Gives each queue that holds something a courier of its own, so that a dead target delays no other. */
import { messageOf } from '#core';
import { elapsedOn, pause, type Service } from '#runtime';
import type { Claim } from '#store';
import type { Cse } from '../cse.js';
import { Courier } from './courier.js';
import { OUTBOX } from './outbox.js';
import { Receipts } from './receipts.js';

/** How often the store is asked for queues whose hint was lost, or whose process died. */
const SWEEP_MS = 1000;
/** How long an empty queue keeps its claim, so that a busy one is not claimed for every notification. */
const LINGER_MS = 1000;
/** The least time between two tries for a claim that another process holds. */
const CONTEND_MS = 250;

interface Worker {
  woken: boolean;
  /** Ends the lingering. */
  rouse?: () => void;
  ended?: Promise<void>;
}

/** Works off one queue, and returns when that is empty, the claim is lost or the CSE stops. */
export interface Drainer {
  drain(claim: Claim): Promise<void>;
}

/** `otherDrainer` takes on the queues that hold something other than notifications. */
export function startDispatcher(cse: Cse, otherDrainer: (cse: Cse, queue: string) => Drainer | undefined): Service {
  const { store, clock, stopping, log } = cse;
  const startedAt = elapsedOn(clock);
  const receipts = new Receipts(cse);
  const workers = new Map<string, Worker>();

  const linger = (worker: Worker): Promise<void> =>
    new Promise((resolve) => {
      const cancel = clock.after(LINGER_MS, resolve);
      worker.rouse = (): void => {
        cancel();
        resolve();
      };
    });

  const serve = async (queue: string, worker: Worker, courier: Drainer): Promise<void> => {
    worker.woken = false;
    const claim = await store.claim(queue);
    if (!claim) return pause(clock, CONTEND_MS, stopping);
    try {
      do {
        worker.woken = false;
        await courier.drain(claim);
        if (!worker.woken && !stopping.aborted) await linger(worker);
      } while (worker.woken && claim.held && !stopping.aborted);
      // Before the release, or the next holder would send these again.
      await receipts.flush();
    } finally {
      await claim.release();
    }
  };

  const work = async (queue: string, worker: Worker): Promise<void> => {
    const courier = otherDrainer(cse, queue) ?? new Courier(cse, queue, receipts, startedAt);
    while (worker.woken && !stopping.aborted) {
      await serve(queue, worker, courier).catch((error: unknown) => {
        log.error({ queue }, `notifications are held up: ${messageOf(error)}`);
        worker.woken = true;
        return pause(clock, SWEEP_MS, stopping);
      });
    }
    workers.delete(queue);
  };

  const wake = (queue: string): void => {
    const running = workers.get(queue);
    if (running) {
      running.woken = true;
      running.rouse?.();
    } else if (!stopping.aborted) {
      const worker: Worker = { woken: true };
      workers.set(queue, worker);
      worker.ended = work(queue, worker);
    }
  };

  const sweep = async (): Promise<void> => {
    for (let failing = false; !stopping.aborted; await pause(clock, SWEEP_MS, stopping)) {
      try {
        for (const queue of await store.read((reader) => reader.queues(OUTBOX))) wake(queue);
        failing = false;
      } catch (error) {
        if (!failing) log.error(`the outbox cannot be read: ${messageOf(error)}`);
        failing = true;
      }
    }
  };

  const unsubscribe = store.subscribe(OUTBOX, wake);
  const sweeping = sweep();
  return {
    async stop(): Promise<void> {
      unsubscribe();
      await sweeping;
      for (const worker of workers.values()) worker.rouse?.();
      for (const { ended } of [...workers.values()]) await ended;
      await receipts.flush().catch((error: unknown) => {
        log.warn(`some delivered notifications will be sent again: ${messageOf(error)}`);
      });
    },
  };
}
