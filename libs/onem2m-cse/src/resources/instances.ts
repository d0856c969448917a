/** A bounded history of instances, as a container keeps (TS-0004 7.4.7.2.1). */
import { formatTimestamp, OneM2MError, Operation, Status, toText } from '#core';
import type { Amount, Attributes, StoredResource } from '#store';
import { authorize } from '../access/authorize.js';
import { wasMember } from '../groups/membership.js';
import type { Draft, VirtualChild } from '../tree/behaviour.js';
import { draftOf } from '../tree/changes.js';
import type { WriteContext } from '../tree/context.js';
import { tellMissingChild, tellRemoved, tellTrimmed } from '../tree/listeners.js';
import { verbOf } from '../tree/request.js';
import { expiryByAge, startAgeing } from './ageing.js';

export interface History extends Attributes {
  mni?: number;
  mbs?: number;
  mbis?: number;
  mia?: number;
  cni: number;
  cbs: number;
}

interface Instance extends Attributes {
  cs: number;
  con?: unknown;
}

/** Removes the oldest instances until the limits hold. The parent's subscribers are not told. */
export async function evict(
  context: WriteContext,
  { attributes }: Draft<History>,
  type: number,
  mni = attributes.mni ?? Infinity,
): Promise<void> {
  const { mbs = Infinity, ri } = attributes;
  const excess = (): Amount => ({ count: Math.max(attributes.cni - mni, 0), bytes: Math.max(attributes.cbs - mbs, 0) });
  const subtract = ({ count, bytes }: Amount): void => {
    attributes.cni -= count;
    attributes.cbs -= bytes;
  };
  const isOver = (): boolean => attributes.cni > mni || attributes.cbs > mbs;
  if (!isOver()) return;
  // As a rule one must go, and it shows by itself whether a group cares.
  const [oldest] = (await context.store.children(ri, { type, limit: 1 })) as StoredResource<Instance>[];
  if (!oldest) return;
  await context.store.remove(oldest);
  if (wasMember(oldest)) await tellRemoved(context, oldest);
  subtract({ count: 1, bytes: oldest.attributes.cs });
  if (!isOver()) return;
  subtract(await context.store.trim({ parentId: ri, type }, excess()));
  await tellTrimmed(context, ri);
}

/** Holds the instances that are there to the limits that an update sets. */
export async function applyLimits(
  context: WriteContext,
  history: Draft<History>,
  before: StoredResource<History>,
  type: number,
): Promise<void> {
  await evict(context, history, type);
  const { mia = Infinity } = history.attributes;
  if (mia < (before.attributes.mia ?? Infinity)) await startAgeing(context, history, type, mia);
}

/** Makes room for a new instance and counts it. Returns the parent, for the caller to store. */
export async function admit<H extends History>(
  context: WriteContext,
  parent: StoredResource<H>,
  { attributes: instance }: Draft<Instance>,
): Promise<Draft<H>> {
  const history = draftOf(parent) as Draft<History>;
  const { attributes } = history;
  instance.cs = Buffer.byteLength(toText(instance.con));
  if (attributes.mni === 0)
    throw new OneM2MError(Status.notAcceptable, `${attributes.rn} takes no instances: its mni is 0`);
  const { mbs = Infinity, mbis = Infinity } = attributes;
  if (instance.cs > Math.min(mbs, mbis)) {
    const limit = mbis < mbs ? 'mbis (maxByteSizePerInstance)' : 'mbs (maxByteSize)';
    const message = `con has ${instance.cs} bytes, more than the ${limit} of ${attributes.rn}, ${Math.min(mbs, mbis)}`;
    throw new OneM2MError(Status.notAcceptable, message);
  }
  if (attributes.mia !== undefined) instance.et = expiryByAge(instance, attributes.mia);
  attributes.cni++;
  attributes.cbs += instance.cs;
  attributes.lt = instance.ct;
  await evict(context, history, instance.ty);
  return history as Draft<H>;
}

/** Takes a deleted instance out of the count. Returns the parent, for the caller to store. */
export function release(
  context: WriteContext,
  parent: StoredResource,
  instance: StoredResource<Instance>,
): Draft<History> {
  const history = draftOf(parent as StoredResource<History>);
  history.attributes.cni--;
  history.attributes.cbs -= instance.attributes.cs;
  history.attributes.lt = formatTimestamp(context.now);
  return history;
}

/** `la` and `ol` (TS-0004 7.4.27, 7.4.28). */
export function latestAndOldest(type: number, existsIn?: VirtualChild['existsIn']): Record<'la' | 'ol', VirtualChild> {
  const end = (newestFirst: boolean): VirtualChild => ({
    existsIn,
    operations: [Operation.retrieve, Operation.delete],
    async standsFor(context, parent) {
      const [instance] = await context.store.children(parent.attributes.ri, { type, limit: 1, newestFirst });
      if (instance) return instance;
      // That it is empty is for those who may read it.
      await authorize(context, parent, verbOf(context.request));
      await tellMissingChild(context, parent);
      throw new OneM2MError(Status.notFound, `${parent.attributes.rn} has no instances`);
    },
  });
  return { la: end(true), ol: end(false) };
}
