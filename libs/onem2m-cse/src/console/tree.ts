/** The tree's lines, from the store's indexes: the newest of 100,000 cost what ten do. */
import type { Entry, Listing } from '#console';
import { OneM2MError, quote, ResourceType, Status } from '#core';
import { INSTANCE_TYPES, type StoredResource } from '#store';
import type { Cse } from '../cse.js';
import { childrenOf } from '../tree/children.js';
import { type Context, ownCall, reading } from '../tree/context.js';
import { lookUp, structuredAddress } from '../tree/resolve.js';
import { RESULT_BYTES, weightOf } from '../tree/weight.js';
import { customAttributesOf } from '../resources/flex-container.js';
import { brief } from './traffic/describe.js';

interface Holdings {
  readonly con?: unknown;
  readonly cni?: number;
}

/** The instance of a flexContainer is shown by the first of its custom attributes that is a number or a switch. */
export function contentOf({ attributes }: StoredResource): unknown {
  if (attributes.ty !== ResourceType.flexContainerInstance) return (attributes as Holdings).con;
  const values = Object.values(customAttributesOf(attributes));
  return values.find((value) => typeof value === 'number' || typeof value === 'boolean') ?? values[0];
}

export function atResource<T>(
  cse: Cse,
  address: string,
  work: (context: Context, resource: StoredResource) => Promise<T>,
): Promise<T> {
  return reading(ownCall(cse), async (context) => {
    const resource = await lookUp(context, address);
    if (!resource) throw new OneM2MError(Status.notFound, `${cse.cseId} has no resource at ${quote(address)}`);
    return work(context, resource);
  });
}

export function entryOf(cse: Cse, resource: StoredResource): Entry {
  const { root, owner, attributes } = resource;
  const [con, { cni }] = [contentOf(resource), attributes as Holdings];
  const note = con === undefined ? cni?.toLocaleString('en') : brief(con);
  return { address: structuredAddress(cse, resource), name: attributes.rn, root, owner, note };
}

/** No more than a result may hold, however large the instances are. */
async function newestInstances(context: Context, parent: StoredResource, limit: number): Promise<StoredResource[]> {
  const instances: StoredResource[] = [];
  let bytes = 0;
  for await (const instance of childrenOf(context, parent, { types: INSTANCE_TYPES })) {
    if (instances.length >= limit || bytes >= RESULT_BYTES) break;
    instances.push(instance);
    bytes += weightOf(instance.attributes);
  }
  return instances;
}

export function listingOf(
  cse: Cse,
  address: string,
  limits: { children: number; instances: number },
): Promise<Listing> {
  return atResource(cse, address, async (context, parent) => {
    const children: StoredResource[] = [];
    for (const type of cse.model.types.filter((ty) => !INSTANCE_TYPES.includes(ty))) {
      const limit = limits.children + 1 - children.length;
      if (limit > 0) children.push(...(await context.store.children(parent.attributes.ri, { type, limit })));
    }
    const instances = await newestInstances(context, parent, limits.instances);
    return {
      children: children.slice(0, limits.children).map((child) => entryOf(cse, child)),
      moreChildren: children.length > limits.children,
      instances: instances.map((instance) => entryOf(cse, instance)),
      instanceCount: (parent.attributes as Holdings).cni ?? instances.length,
    };
  });
}
