/** An AE-ID that starts with S is unique in the provider, so an MN-CSE has the IN-CSE reserve it (TS-0001 10.2.2.2). */
import {
  badRequest,
  canonicalOriginator,
  type Content,
  isName,
  notImplemented,
  OneM2MError,
  quote,
  ResourceType,
  Status,
} from '#core';
import { isFromTenant } from '../access/proof.js';
import { remoteCseOf } from '../access/registrations.js';
import type { Draft } from '../tree/behaviour.js';
import { type Context, outside, remembered, type WriteContext } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';
import { Peer } from './peer.js';
import { linkOf } from './to-original.js';

const IN_CSE = 1;

/** Lists the stems that a CSE has reserved. */
export const reservedKey = (cseId: string): string => `reserved-stems ${cseId}`;

/** At the IN-CSE: the reservation is an AEAnnc under the CSEBase, whose resource ID is the stem. */
export async function grantStem(context: WriteContext, draft: Draft): Promise<void> {
  const { cse, store } = context;
  const wanted = linkOf(draft).slice(draft.owner.length + 1);
  if (cse.registrarId !== undefined || !wanted.startsWith('S') || !isName(wanted)) {
    throw badRequest(
      'only an IN-CSE takes an AEAnnc under its CSEBase, for an AE-ID that starts with S; use a CSEBaseAnnc',
    );
  }
  // A policy may name an ID before its holder registers, and whoever reserved it would get those rights.
  if (wanted !== 'S' && isFromTenant(context)) {
    const message = `${cse.cseId} lets no other CSE choose an AE-ID that starts with S; register as "S", or as "C" and a name`;
    throw new OneM2MError(Status.originatorHasNoPrivilege, message);
  }
  const stem = wanted === 'S' ? remembered(context, 'stem', () => uniqueId('S')) : wanted;
  if (stem === cse.cseName || canonicalOriginator(stem, cse) === cse.admin || (await store.get(stem))) {
    throw new OneM2MError(Status.conflict, `the ID ${quote(stem)} is in use at ${cse.cseId}; choose another`);
  }
  Object.assign(draft.attributes, { ri: stem, lnk: `${draft.owner}/${stem}` });
  await store.enqueue(reservedKey(draft.owner), stem);
}

/** At an MN-CSE: returns the stem that the IN-CSE has reserved. A reservation that this CSE holds already serves again. */
export async function reserveStem(context: Context, wanted: string, { api, srv }: Content): Promise<string> {
  const { cse } = context;
  const registrarId = cse.registrarId ?? '';
  const registrar = await remoteCseOf(context, registrarId);
  if (registrar && (registrar.attributes.cst ?? IN_CSE) !== IN_CSE) {
    throw notImplemented('an AE-ID that starts with S, at a CSE whose registrar is not the IN-CSE,');
  }
  const content = { lnk: `${cse.cseId}/${wanted}`, api, ...(srv !== undefined && { srv }) };
  return outside(context, 'reserved stem', async () => {
    const peer = new Peer(cse, registrarId);
    const { address } = await peer.create(`${registrarId}/-`, { root: 'm2m:ae', ty: ResourceType.ae }, content);
    const stem = address.slice(registrarId.length + 1);
    if (stem.startsWith('S') && isName(stem) && (wanted === 'S' || stem === wanted)) return stem;
    await peer.delete(address);
    const message = `${registrarId} does not reserve AE-IDs that start with S; register as "C"`;
    throw new OneM2MError(Status.notImplemented, message);
  });
}
