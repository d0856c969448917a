/**
 * A request keeps its rqi on every hop (TS-0001 7.1.7). But a channel matches answers by rqi alone, and clients repeat
 * theirs, so one that could be taken for another's gets a suffix. Otherwise a late answer might reach the wrong asker.
 */
import { cseIdOf, Operation, type RequestPrimitive } from '#core';
import { Recent } from '#runtime';
import { isFromTenant } from '../../access/proof.js';
import type { Call } from '../../tree/context.js';
import { uniqueId } from '../../tree/ids.js';
import { perCse } from '../../tree/per-cse.js';
import { ticketOf } from './tickets.js';

/** Twice the longest wait for an answer. */
const REMEMBERED_MS = 10 * 60_000;
const REMEMBERED_BYTES = 8 * 1024 * 1024;

/** Those with a suffix, and those of the CSE's own notifications. */
const RESERVED = /~|^notif-/;

const used = perCse(() => new Recent<true>(REMEMBERED_MS, REMEMBERED_BYTES));

export function identifierFor(call: Call, lineId: string, { op, rqi = '', gid }: RequestPrimitive): string {
  const { cse, arrival, originator } = call;
  // These are unique, and must stay the same on every attempt.
  if (arrival.own && arrival.binding === 'internal' && op === Operation.notify && gid === undefined) return rqi;
  // No process knows what the others have passed on, so there only a CSE is trusted to make its own unique.
  const isCse = cseIdOf(originator) === originator && !originator.startsWith('/S');
  const key = ticketOf(lineId, rqi);
  // A tenant could flush this memory on purpose, and then reuse another's.
  const mayKeep = (isCse || !cse.store.isShared) && !isFromTenant(call) && !RESERVED.test(rqi);
  const isNew = mayKeep && !used(cse).get(key);
  if (mayKeep) used(cse).set(key, true);
  return isNew ? rqi : uniqueId(`${rqi}~`);
}
