import { messageOf, parseTimestamp } from '#core';
import { pause, type Service } from '#runtime';
import type { Cse } from '../cse.js';
import { perCse } from '../per-cse.js';
import type { FollowUp } from '../resources/behaviour.js';
import { removeResource } from './changes.js';
import { ownCall, type WriteContext, writing } from './context.js';

const INTERVAL_MS = 200;
const BATCH = 200;

const followUps = perCse(() => new Set<Promise<void>>());

async function wake(context: WriteContext, id: string): Promise<FollowUp | void> {
  // Read again: another process may have got here first, or the resource went with an expired parent.
  const resource = await context.store.get(id);
  if (resource?.dueAt === undefined || resource.dueAt > context.now) return;
  const expiry = parseTimestamp(resource.attributes.et ?? '') ?? Infinity;
  if (expiry <= context.now) return removeResource(context, resource);
  return context.cse.behaviours.get(resource.attributes.ty)?.onWake?.(context, resource);
}

/** Does what is due for one resource. What follows from that runs on by itself. */
export async function attend(cse: Cse, id: string): Promise<void> {
  const followUp = await writing(ownCall(cse), (context) => wake(context, id));
  if (!followUp) return;
  const running = followUp()
    .catch((error: unknown) => cse.log.error({ ri: id }, `timed work failed: ${messageOf(error)}`))
    .finally(() => followUps(cse).delete(running));
  followUps(cse).add(running);
}

/** Deletes what has expired and wakes what asked for it. Asking the store keeps it right across processes. */
export function startTimers(cse: Cse): Service {
  const run = async (): Promise<void> => {
    let failing = false;
    while (!cse.stopping.aborted) {
      try {
        const due = await cse.store.read((reader) => reader.due(cse.clock.now(), BATCH));
        await Promise.all(due.map(({ attributes }) => attend(cse, attributes.ri)));
        failing = false;
        if (due.length === BATCH) continue;
      } catch (error) {
        if (!failing) cse.log.error(`expiry is held up: ${messageOf(error)}`);
        failing = true;
      }
      await pause(cse.clock, INTERVAL_MS, cse.stopping);
    }
  };
  const running = run();
  return {
    async stop(): Promise<void> {
      await running;
      await Promise.all(followUps(cse));
    },
  };
}
