/** The steps of an MN-CSE's registration with its registrar (TS-0004 7.4.4.2.1). */
import {
  type AccessControlPolicy,
  type Content,
  type CseBase,
  isSuccess,
  Operation,
  type PollingChannel,
  type RemoteCse,
  ResourceType,
  type ResponsePrimitive,
  Status,
} from '#core';
import { DEFAULT_POLICY } from '../access/policies.js';
import { remoteCseIdFor, remoteCseOf } from '../access/registrations.js';
import type { Cse } from '../cse.js';
import { ownArrival } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';
import { RELEASES } from '../tree/request.js';
import { reportDescendants } from './descendants.js';
import { askRegistrar, contentOf, type OwnRequest } from './registrar.js';

const CHANNEL = 'channel';

/** The registrar's remoteCSE on this CSE, which is the route upwards. */
async function recordRegistrar(cse: Cse, csi: string, registrar: CseBase): Promise<void> {
  const write = async (request: OwnRequest, attributes: Content): Promise<void> => {
    const pc = { 'm2m:csr': attributes };
    const primitive = { ...request, pc, fr: cse.cseId, rqi: uniqueId('reg-'), rvi: '3' };
    contentOf(await cse.handle(primitive, ownArrival()), 'm2m:csr');
  };
  // With csz, what an application sent in XML still reaches a registrar that reads none.
  const { csz = null, srv = ['3'] } = registrar as CseBase & { csz?: string[] };
  const changeable = { poa: cse.settings.registrar, rr: true, srv, csz };
  const [known, policy] = await cse.store.read(async (store) => [
    await remoteCseOf({ cse, store }, csi),
    await store.at(DEFAULT_POLICY),
  ]);
  if (known) return write({ op: Operation.update, to: known.attributes.ri }, changeable);
  const acpi = policy ? [policy.attributes.ri] : null;
  await write(
    { op: Operation.create, to: cse.cseName, ty: ResourceType.remoteCse },
    { csi, cb: `${csi}/${registrar.rn}`, cst: registrar.cst ?? null, acpi, ...changeable },
  );
}

/** Another CSE's own policies may mean anything, and linking one could lock everybody out of the registration. */
async function linksDefaultPolicy(cse: Cse, { acpi = [] }: CseBase): Promise<boolean> {
  for (const to of acpi) {
    const { pc } = await askRegistrar(cse, { op: Operation.retrieve, to });
    if ((pc?.['m2m:acp'] as AccessControlPolicy | undefined)?.rn === DEFAULT_POLICY) return true;
  }
  return false;
}

/** Registers, or takes up an earlier registration. Returns the address of this CSE's remoteCSE at the registrar. */
export async function register(cse: Cse, registrarId: string, poa: readonly string[]): Promise<string> {
  const { cseId, cseName, settings } = cse;
  const base = `${registrarId}/${settings.registrarName}`;
  const changeable = {
    rr: !settings.behindNat,
    srv: RELEASES,
    ...(!settings.behindNat && { poa }),
  };
  const create = (rn: string): Promise<ResponsePrimitive> => {
    const pc = { 'm2m:csr': { rn, csi: cseId, cb: `${cseId}/${cseName}`, cst: 2, ...changeable } };
    return askRegistrar(cse, { op: Operation.create, to: base, ty: ResourceType.remoteCse, pc });
  };
  // The guide names the remoteCSE after the CSEBase. Where another home has that name, the CSE-ID serves.
  const id = remoteCseIdFor(cseId);
  const name = settings.remoteCseName ?? cseName;
  let response = await create(name);
  if (response.rsc === Status.conflict) response = await create(id);
  // Where both names were taken the registrar chose a third, and the resource ID finds that.
  for (const to of isSuccess(response.rsc) ? [] : [`${base}/${name}`, `${base}/${id}`, `${registrarId}/${id}`]) {
    const found = (await askRegistrar(cse, { op: Operation.retrieve, to })).pc?.['m2m:csr'] as RemoteCse | undefined;
    if (found?.csi !== cseId) continue;
    const pc = { 'm2m:csr': { ...(found.poa && { poa: null }), ...changeable } };
    response = await askRegistrar(cse, { op: Operation.update, to, pc });
    break;
  }
  const own = contentOf<RemoteCse>(response, 'm2m:csr');
  // Structured, since not every CSE takes a name after a resource ID. The registrar may have chosen the name.
  const address = `${base}/${own.rn}`;

  const registrar = contentOf<CseBase>(await askRegistrar(cse, { op: Operation.retrieve, to: base }), 'm2m:cb');
  // Early, since a registrar may check at once that it can read this CSE, and needs to be known for that.
  await recordRegistrar(cse, registrarId, registrar);
  // As in TR-0025 8.7.2, the registrar's default policy lets its applications find this CSE.
  if (!own.acpi && (await linksDefaultPolicy(cse, registrar))) {
    await askRegistrar(cse, { op: Operation.update, to: address, pc: { 'm2m:csr': { acpi: registrar.acpi } } });
  }
  await reportDescendants(cse, address, own.dcse);
  return address;
}

/** Makes the polling channel under this CSE's remoteCSE, unless it is there. Returns the address to poll. */
export async function openChannel(cse: Cse, registration: string): Promise<string> {
  const to = `${registration}/${CHANNEL}`;
  let response = await askRegistrar(cse, { op: Operation.retrieve, to });
  if (response.rsc === Status.notFound) {
    const create = (attributes: Partial<PollingChannel>): Promise<ResponsePrimitive> => {
      const pc = { 'm2m:pch': { rn: CHANNEL, ...attributes } };
      return askRegistrar(cse, { op: Operation.create, to: registration, ty: ResourceType.pollingChannel, pc });
    };
    // A registrar of Release 3 may not know aggregation.
    response = await create({ rqag: true });
    if (!isSuccess(response.rsc)) response = await create({});
  }
  contentOf(response, 'm2m:pch');
  return `${to}/pcu`;
}
