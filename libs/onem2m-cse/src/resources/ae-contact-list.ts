/** An IN-CSE's list of which CSEs refer to which AEs (TS-0004 7.4.53, 7.4.54, 7.5.1.2.17). */
import {
  type AeContactList,
  type AeContactListPerCse,
  badRequest,
  cseIdOf,
  formatTimestamp,
  isRecord,
  OneM2MError,
  type RemoteCse,
  ResourceType,
  type ResponsePrimitive,
  Status,
} from '#core';
import { StartupError } from '#runtime';
import type { Attributes, StoredResource } from '#store';
import { remoteCseOf } from '../access/registrations.js';
import type { Cse } from '../cse.js';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import { addResource, changeResource, draftOf, removeResource } from '../tree/changes.js';
import { type Context, ownCall, type WriteContext, writing } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';
import type { RequestListener } from '../tree/request-listeners.js';
import { digest } from '../tree/queue-index.js';
import { amend } from './back-links.js';

const NAME = 'AEContactList';
const MOST_CONTACTS = 1000;
const LONGEST_ID = 256;

type Entry = StoredResource<AeContactListPerCse>;

const pathOf = (cseId: string): string => `${NAME}/cse-${digest(cseId)}`;

function newAttributes(context: Context, ty: number, rn: string, pi: string): Attributes {
  const time = formatTimestamp(context.now);
  return { rn, ty, ri: uniqueId('contacts-'), pi, ct: time, lt: time };
}

/** The list is the CSE's own and links no policy, so only the admin reads it. */
export async function startContactList(cse: Cse): Promise<undefined> {
  if (!cse.settings.aeContactList || cse.registrarId) return undefined;
  await writing(ownCall(cse), async (context) => {
    const found = await context.store.at(NAME);
    if (found?.attributes.ty === ResourceType.aeContactList) return;
    if (found) throw new StartupError(`--ae-contact-list needs the name ${NAME}; delete the resource that has it`);
    const attributes = { ...newAttributes(context, ResourceType.aeContactList, NAME, cse.baseId), nic: 0 };
    await context.store.insert({ root: 'm2m:alst', path: NAME, owner: cse.cseId, attributes });
  });
  return undefined;
}

async function count(context: WriteContext, list: StoredResource, change: number): Promise<void> {
  await amend(context, list, 'nic', (list.attributes as AeContactList).nic + change);
}

/** An AE stays listed until the last of the CSE's references to it has gone. */
async function record(context: WriteContext, tid1?: string, tid2?: string): Promise<ResponsePrimitive> {
  const { cse, store, originator } = context;
  const list = (await store.at(NAME)) as StoredResource;
  if (cseIdOf(originator) !== originator || !(await remoteCseOf(context, originator)))
    throw new OneM2MError(
      Status.originatorHasNoPrivilege,
      'only a CSE that is registered here reports references to AEs',
    );
  if ((tid1 ?? tid2) === undefined || (tid2?.length ?? 0) > LONGEST_ID)
    throw badRequest(`aerid needs tid1, tid2 or both: an AE's address of up to ${LONGEST_ID} characters`);
  const path = pathOf(originator);
  const before = (await store.at(path)) as Entry | undefined;
  const counts = new Map(before?.state?.counts as [string, number][] | undefined);
  if (tid1 !== undefined) counts.set(tid1, (counts.get(tid1) ?? 0) - 1);
  if (tid2 !== undefined) counts.set(tid2, (counts.get(tid2) ?? 0) + 1);
  const left = [...counts].filter(([, references]) => references > 0);
  if (left.length > MOST_CONTACTS) throw badRequest(`the list holds ${MOST_CONTACTS} AEs for one CSE`);

  const [ail, state] = [left.map(([id]) => id), { counts: left }];
  if (before && ail.length === 0) await removeResource(context, before);
  else if (before) {
    const attributes = { ...before.attributes, ail, lt: formatTimestamp(context.now) };
    await changeResource(context, { ...draftOf(before), attributes, state }, before);
  } else if (ail.length > 0) {
    const common = newAttributes(
      context,
      ResourceType.aeContactListPerCse,
      path.slice(NAME.length + 1),
      list.attributes.ri,
    );
    const attributes = { ...common, csi: originator, ail };
    await addResource(context, { root: 'm2m:alpc', path, owner: cse.cseId, state, attributes } satisfies Draft, list);
  }
  return { rsc: Status.ok };
}

function refuseDeletion(): never {
  throw new OneM2MError(Status.operationNotAllowed, 'the CSE keeps the AE contact list; it cannot be deleted');
}

export const aeContactList: Behaviour<AeContactList> = { beforeDelete: refuseDeletion };

export const aeContactListPerCse: Behaviour<AeContactListPerCse> = {
  beforeDelete: refuseDeletion,
  afterCreate: (context, _entry, list) => count(context, list, 1),
  afterDelete: (context, _entry, list) => count(context, list, -1),
};

export const contactListListener: RequestListener = {
  onNotify(context, target) {
    const { cse, request } = context;
    const body = request.pc?.['m2m:sgn'];
    if (target.path !== '' || !isRecord(body) || body.aerid !== true) return undefined;
    // Without a list, a report is of no use and no fault.
    if (!cse.settings.aeContactList || cse.registrarId) return { rsc: Status.ok };
    const [tid1, tid2] = [body.tid1, body.tid2].map((id) =>
      typeof id === 'string' && /^\S+$/.test(id) ? id : undefined,
    );
    return () => writing(context, (later) => record(later, tid1, tid2));
  },

  async onRemoved(context, { attributes }) {
    if (attributes.ty !== ResourceType.remoteCse) return;
    const entry = await context.store.at(pathOf((attributes as RemoteCse).csi));
    if (entry?.attributes.ty === ResourceType.aeContactListPerCse) await removeResource(context, entry);
  },
};
