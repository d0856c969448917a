/**
 * A link by name outlives the policy or group that it names. Whoever took the name next would get the rights
 * behind the link, so the name stays its creator's for as long as another's resource links to it.
 */
import { type AccessControlPolicy, type Group, OneM2MError, quote, ResourceType, Status } from '#core';
import { descendantsOf, type StoredResource } from '#store';
import type { WriteContext } from '../tree/context.js';
import { digest } from '../tree/queue-index.js';
import { lookUp } from '../tree/resolve.js';
import { needsNoPolicy } from './originators.js';

const GIVE_RIGHTS: readonly number[] = [
  ResourceType.accessControlPolicy,
  ResourceType.group,
  ResourceType.dynamicAuthorizationConsultation,
];
/** An ID in any scope, with no name after it. */
const BARE_ID = /^((\/\/[^/]+)?\/[^/]+\/|\/)?[^/]*$/;

const keyOf = ({ path }: StoredResource): string => `linked-name ${digest(path)}`;

/** The entries of `acpi`, `macp`, `daci` and `acor`. */
export function linksOf({ attributes }: StoredResource): string[] {
  const { acpi = [], macp = [], daci = [], pv, pvs } = attributes as Partial<AccessControlPolicy & Group>;
  const originators = [...(pv?.acr ?? []), ...(pvs?.acr ?? [])].flatMap(({ acor }) => acor);
  return [...acpi, ...macp, ...daci, ...originators];
}

export async function holdLinkedNames(context: WriteContext, links: readonly string[]): Promise<void> {
  const { store } = context;
  for (const link of new Set(links)) {
    if (BARE_ID.test(link)) continue;
    const target = await lookUp(context, link);
    if (!target || !GIVE_RIGHTS.includes(target.attributes.ty)) continue;
    if ((await store.queueLength(keyOf(target))) === 0) await store.enqueue(keyOf(target), target.owner);
  }
}

async function isLinkedByOthers(context: WriteContext, { owner, attributes }: StoredResource): Promise<boolean> {
  const { cse, store } = context;
  const linking = cse.model.resources.filter(({ fields }) => fields.acpi ?? fields.pv);
  const query = { below: (await store.at('')) as StoredResource, types: [...new Set(linking.map(({ ty }) => ty))] };
  for await (const resource of descendantsOf(store, query)) {
    if (resource.owner === owner) continue;
    for (const link of linksOf(resource)) {
      if (link.includes(attributes.rn) && (await lookUp(context, link))?.attributes.ri === attributes.ri) return true;
    }
  }
  return false;
}

/** Call for a policy, group or consultation that was just inserted. The tree is searched only when a held name changes hands. */
export async function takeName(context: WriteContext, resource: StoredResource): Promise<void> {
  const { store } = context;
  const [holder] = await store.queued<string>(keyOf(resource), 1);
  if (!holder || holder.item === resource.owner || needsNoPolicy(context)) return;
  if (await isLinkedByOthers(context, resource)) {
    const cause = `others still link to a deleted resource named ${quote(resource.attributes.rn)} here`;
    throw new OneM2MError(Status.conflict, `${cause}, so only its creator may use the name; choose another rn`);
  }
  await store.dequeue(keyOf(resource));
  await store.enqueue(keyOf(resource), resource.owner);
}
