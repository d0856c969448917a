/** The only three ways in which a resource changes, each with the hooks that it runs and the listeners that it tells. */
import { type Content, END_OF_TIME, EventType, LAST_INSTANT, parseTimestamp, ResourceType } from '#core';
import { type Attributes, descendantsOf, type StoredResource } from '#store';
import { alarmOf } from './alarm.js';
import type { Draft } from './behaviour.js';
import type { WriteContext } from './context.js';
import { tellEvent, tellRemoved } from './listeners.js';

export function expiryOf({ attributes: { et } }: Pick<StoredResource, 'attributes'>): number {
  return et === undefined || et === END_OF_TIME ? Infinity : (parseTimestamp(et) ?? Infinity);
}

/** The draft as the store keeps it, due at its expiry or when its type next has something to do. */
export function seal(context: WriteContext, draft: Draft): StoredResource {
  const { root, path, owner, state, attributes } = draft;
  const dueAt = Math.min(expiryOf(draft), context.cse.behaviours.get(attributes.ty)?.wakeAt?.(draft) ?? Infinity);
  alarmOf(context.cse).wake();
  return {
    root,
    path,
    owner,
    ...(dueAt < LAST_INSTANT && { dueAt: Math.ceil(dueAt) }),
    ...(state && { state }),
    attributes,
  };
}

export function draftOf<A extends Attributes>(resource: StoredResource<A>): Draft<A> {
  return { ...resource, attributes: { ...resource.attributes } };
}

export async function addResource(
  context: WriteContext,
  draft: Draft,
  parent: StoredResource,
): Promise<StoredResource> {
  const resource = seal(context, draft);
  // Before the insert, so that a subscription is not told of its own creation.
  await tellEvent(context, { type: EventType.childCreated, on: parent, resource });
  await context.store.insert(resource);
  await context.cse.behaviours.get(resource.attributes.ty)?.afterCreate?.(context, resource, parent);
  return resource;
}

export async function changeResource(
  context: WriteContext,
  draft: Draft,
  before: StoredResource,
  changes?: Content,
): Promise<StoredResource> {
  const resource = seal(context, draft);
  await context.store.replace(resource);
  const behaviour = context.cse.behaviours.get(resource.attributes.ty);
  await behaviour?.afterUpdate?.(context, resource, before);
  const seen = behaviour?.asNotified?.(context, resource, before);
  await tellEvent(context, { type: EventType.updated, on: resource, resource, before, changes, ...seen });
  return resource;
}

/** Deletes a whole tree. */
export async function removeResource(context: WriteContext, resource: StoredResource): Promise<void> {
  const { cse, store } = context;
  const behaviour = cse.behaviours.get(resource.attributes.ty);
  const tellParent = async (parent?: StoredResource): Promise<void> =>
    parent && tellEvent(context, { type: EventType.childDeleted, on: parent, resource });
  const isLeaf = !cse.model.declarationLike(resource)?.children.length;
  // A tree is told of first, since the policy that lets a subscriber see it may lie within. A subscription is told
  // of last, like a leaf, so that it does not hear of its own end.
  const isToldLast = isLeaf || resource.attributes.ty === ResourceType.subscription;
  if (!isToldLast) await tellParent(await store.get(resource.attributes.pi));
  await behaviour?.onRemoval?.(context, resource, resource);
  if (!isLeaf) {
    const types = [...cse.behaviours].filter(([, each]) => 'onRemoval' in each).map(([ty]) => ty);
    for await (const below of descendantsOf(store, { below: resource, types })) {
      await cse.behaviours.get(below.attributes.ty)?.onRemoval?.(context, below, resource);
    }
  }
  await store.remove(resource);
  await tellRemoved(context, resource);
  const parent = await store.get(resource.attributes.pi);
  if (!parent) return;
  await behaviour?.afterDelete?.(context, resource, parent);
  if (isToldLast) await tellParent(parent);
}
