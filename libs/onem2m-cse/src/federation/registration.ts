/** The steps of an MN-CSE's registration with its registrar (TS-0004 7.4.4.2.1). */
import { isDeepStrictEqual } from 'node:util';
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
import { ACCEPT_PATIENCE_MS } from '#runtime';
import { DEFAULT_POLICY } from '../access/policies.js';
import { remoteCseIdFor, remoteCseOf } from '../access/registrations.js';
import type { Cse } from '../cse.js';
import { ownArrival } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';
import { RELEASES } from '../tree/request.js';
import { reportDescendants } from './descendants.js';
import { askRegistrar, contentOf, type OwnRequest } from './registrar.js';

const CHANNEL = 'channel';

/** This CSE's remoteCSE at the registrar. */
export interface Registration {
  readonly address: string;
  /** When it was created, which tells it from a later one of the same name. */
  readonly ct: string;
}

/** Whether an update would change nothing. */
function hasAll(resource: object, attributes: Content): boolean {
  return Object.entries(attributes).every(([name, value]) =>
    isDeepStrictEqual((resource as Content)[name] ?? null, value),
  );
}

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
  if (known && hasAll(known.attributes, changeable)) return;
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

/** Creates this CSE's remoteCSE under the registrar's CSEBase, or updates the one that is there. */
async function writeOwn(cse: Cse, registrarId: string, base: string, changeable: Content): Promise<RemoteCse> {
  const { cseId, cseName, settings } = cse;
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
  return contentOf<RemoteCse>(response, 'm2m:csr');
}

/** The remoteCSE of an earlier registration, if it stands as it should. That spares the registrar a write. */
async function findOwn(cse: Cse, { address: to }: Registration, changeable: Content): Promise<RemoteCse | undefined> {
  const { settings, stopping, cseId } = cse;
  // With a second URL to try, the first is not waited for so long.
  const timeoutMs = Math.max(settings.requestTimeout, settings.registrar.length > 1 ? 0 : ACCEPT_PATIENCE_MS);
  const { pc } = await askRegistrar(cse, { op: Operation.retrieve, to }, { timeoutMs, signal: stopping });
  const found = pc?.['m2m:csr'] as RemoteCse | undefined;
  return found && hasAll(found, { csi: cseId, poa: null, ...changeable }) ? found : undefined;
}

/** Registers, or takes up an earlier registration. `earlier` is this process's last. */
export async function register(
  cse: Cse,
  registrarId: string,
  poa: readonly string[],
  earlier?: Registration,
): Promise<Registration> {
  const { behindNat, registrarName } = cse.settings;
  const base = `${registrarId}/${registrarName}`;
  const changeable = { rr: !behindNat, srv: RELEASES, ...(!behindNat && { poa }) };
  const found = earlier && (await findOwn(cse, earlier, changeable));
  const own = found ?? (await writeOwn(cse, registrarId, base, changeable));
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
  return { address, ct: own.ct };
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
