/** Gathers the members' notifications in the store, and owes them as one (TS-0004 7.5.1.2.6). */
import {
  badRequest,
  canonicalOriginator,
  cseIdOf,
  type Group,
  LAST_INSTANT,
  type Notification,
  Operation,
  parseDuration,
  type ResponsePrimitive,
  Status,
} from '#core';
import type { StoredResource } from '#store';
import { plainDenial } from '../../access/refusal.js';
import { LARGEST_BATCH } from '../../notifications/batches.js';
import { notificationsIn } from '../../notifications/incoming.js';
import { owe } from '../../notifications/outbox.js';
import type { VirtualChild } from '../../tree/behaviour.js';
import { seal } from '../../tree/changes.js';
import { type Context, type WriteContext, writing } from '../../tree/context.js';
import { allQueued, digest } from '../../tree/queue-index.js';
import { type Forwarding, forwardingAt } from './address.js';

const DEFAULT_DURATION = 'PT5S';
/** With one more subscriber, the oldest aggregate goes early. */
const MOST_OPEN = 32;

type Stored = StoredResource<Group>;

interface Aggregate {
  readonly queue: string;
  readonly forwarding: Forwarding;
  readonly due: number;
  readonly count: number;
  readonly bytes: number;
}

/** Oldest first. */
const openIn = ({ state }: Pick<Stored, 'state'>): readonly Aggregate[] => (state?.aggregates ?? []) as Aggregate[];

export function checkAggregation({ nar }: Group): void {
  const { num = 1, dur = DEFAULT_DURATION } = nar ?? {};
  if (num > LARGEST_BATCH) throw badRequest(`nar.num must be at most ${LARGEST_BATCH}, not ${num}`);
  if (!parseDuration(dur)) throw badRequest('nar.dur must be longer than zero, such as PT30S');
}

export function nextAggregateAt(group: Pick<Stored, 'state'>): number {
  return Math.min(...openIn(group).map(({ due }) => due));
}

async function send(context: WriteContext, { attributes }: Stored, { queue, forwarding }: Aggregate): Promise<void> {
  const pc = { 'm2m:agn': { 'm2m:sgn': await allQueued<Notification>(context.store, queue) } };
  await context.store.dequeue(queue);
  await owe(context, attributes.ri, forwarding.nu, pc, forwarding);
}

/** Owes the aggregates that are due by then. Returns the group without them, for the caller to store. */
export async function sendAggregates(context: WriteContext, group: Stored, until: number): Promise<Stored> {
  const due = openIn(group).filter((each) => each.due <= until);
  if (due.length === 0) return group;
  for (const aggregate of due) await send(context, group, aggregate);
  return { ...group, state: { ...group.state, aggregates: openIn(group).filter((each) => each.due > until) } };
}

async function gather(context: WriteContext, id: string, forwarding: Forwarding): Promise<ResponsePrimitive> {
  const { cse, store, now, request } = context;
  const group = (await store.get(id)) as Stored | undefined;
  if (!group) throw plainDenial(context);
  const { nar, cnm } = group.attributes;
  const most = Math.min(nar ? (nar.num ?? Infinity) : cnm, LARGEST_BATCH);
  const due = Math.min(now + (parseDuration(nar?.dur ?? DEFAULT_DURATION) ?? 0), LAST_INSTANT);
  const queue = `aggregate ${id} ${digest(JSON.stringify(forwarding))}`;
  const fresh: Aggregate = { queue, forwarding, due, count: 0, bytes: 0 };
  let open = openIn(group).find((each) => each.queue === queue) ?? fresh;
  const flush = async (): Promise<Aggregate> => (await send(context, group, open), fresh);
  for (const notification of notificationsIn(request)) {
    const size = Buffer.byteLength(JSON.stringify(notification));
    // As for a batch: a receiver that takes each of them would refuse a larger whole.
    if (open.count > 0 && open.bytes + size > cse.settings.maxBody / 2) open = await flush();
    await store.enqueue(queue, notification);
    open = { ...open, count: open.count + 1, bytes: open.bytes + size };
    if (open.count >= most) open = await flush();
  }
  const aggregates = [...openIn(group).filter((each) => each.queue !== queue), ...(open.count > 0 ? [open] : [])];
  for (const oldest of aggregates.splice(0, aggregates.length - MOST_OPEN)) await send(context, group, oldest);
  await store.replace(seal(context, { ...group, state: { ...group.state, aggregates } }));
  return { rsc: Status.ok };
}

function isFromMemberHost({ cse, originator, arrival }: Context, { mid }: Group): boolean {
  if (arrival.own) return true;
  return (
    originator !== cse.cseId &&
    mid.some((member) => member.startsWith('/') && canonicalOriginator(cseIdOf(member), cse) === originator)
  );
}

export const collector: VirtualChild<Group> = {
  isTargetOf: ({ originator }, group, rest) => forwardingAt(group, rest)?.subscriber === originator,

  serve(context, group, rest) {
    const { cse, request } = context;
    const forwarding = forwardingAt(group, rest);
    if (!forwarding || request.op !== Operation.notify || !isFromMemberHost(context, group.attributes))
      throw plainDenial(context);
    const [first] = notificationsIn(request);
    if (!first) throw badRequest('a notification needs a body with one m2m:sgn or m2m:agn');
    if (!first.vrq)
      return Promise.resolve(() => writing(context, (later) => gather(later, group.attributes.ri, forwarding)));
    if (canonicalOriginator(first.cr ?? '', cse) !== forwarding.subscriber) throw plainDenial(context);
    return Promise.resolve({ rsc: Status.ok });
  },
};
