/** Tells the registrar which CSEs are below this one, in `dcse` (TS-0004 7.4.4.2). */
import { isSuccess, Operation, reasonOf } from '#core';
import { checksIdentities } from '../access/proof.js';
import { remoteCses } from '../access/registrations.js';
import type { Cse } from '../cse.js';
import { fitsDescendantLimit } from '../tree/cse-routes.js';
import { perCse } from '../tree/per-cse.js';
import { askRegistrar } from './registrar.js';

const RETRY_REFUSED_MS = 60_000;

/** By list, until when it is not offered again. */
const refusedLists = perCse(() => new Map<string, number>());

/** Every CSE below this one, and as a second best those registered right here. Both are sorted. */
async function listsToOffer(cse: Cse): Promise<string[][]> {
  const neighbours = await cse.store.read((store) => remoteCses({ cse, store }));
  const below = neighbours.filter(({ owner }) => owner !== cse.registrarId);
  const all = new Set(below.flatMap(({ owner, attributes }) => [owner, ...(attributes.dcse ?? [])]));
  return [[...all].sort(), below.map(({ owner }) => owner).sort()];
}

/**
 * Brings `dcse` of the remoteCSE at `to` up to date, from the `known` value. A refusal is only logged: those below
 * write the list, and must not be able to end this CSE's registration.
 */
export async function reportDescendants(
  cse: Cse,
  to: string,
  known: readonly string[] = [],
  limits?: Parameters<typeof askRegistrar>[2],
): Promise<void> {
  const refused = refusedLists(cse);
  for (const [list, until] of refused) if (until <= cse.clock.now()) refused.delete(list);
  for (const dcse of await listsToOffer(cse)) {
    const list = dcse.join(' ');
    if (known.toSorted().join(' ') === list) return;
    if (refused.has(list)) continue;
    let cause = 'the list is too long';
    if (fitsDescendantLimit(dcse) || !checksIdentities(cse)) {
      const pc = { 'm2m:csr': { dcse: dcse.length > 0 ? dcse : null } };
      const response = await askRegistrar(cse, { op: Operation.update, to, pc }, limits);
      if (isSuccess(response.rsc)) return;
      cause = reasonOf(response);
    }
    refused.set(list, cse.clock.now() + RETRY_REFUSED_MS);
    cse.log.warn({ descendants: dcse.length }, `the registrar cannot be told of every CSE below this one: ${cause}`);
  }
}
