/** TS-0004 7.4.37.2. The history of instances is from Release 4, and follows ACME's practice. */
import { isDeepStrictEqual } from 'node:util';
import {
  anyFlexContainer,
  badRequest,
  type Content,
  fieldOf,
  type FlexContainer,
  type FlexContainerInstance,
  OneM2MError,
  ResourceType,
  Status,
  toText,
} from '#core';
import type { Attributes, StoredResource } from '#store';
import { onlyAttributes } from '../tree/attributes.js';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import { addResource, draftOf, seal } from '../tree/changes.js';
import type { WriteContext } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';
import { pathBelow } from '../tree/resolve.js';
import { continueAgeing, expiryByAge, nextAgeing } from './ageing.js';
import { applyLimits, evict, type History, latestAndOldest, release } from './instances.js';

type Stored = StoredResource<FlexContainer>;
type Recording = FlexContainer & History;

const INSTANCE = ResourceType.flexContainerInstance;
const LIMITS = ['mni', 'mbs', 'mia'] as const;

const isCustom = (name: string): boolean => !fieldOf(anyFlexContainer, name);
const isRecorded = (name: string): boolean => isCustom(name) || name === 'lbl' || name === 'loc';

/** Of a flexContainer or one of its instances. */
export function customAttributesOf(attributes: Attributes): Content {
  return onlyAttributes(attributes, (name) => isCustom(name) && (name !== 'org' || attributes.ty !== INSTANCE));
}

/** `cs` counts the bytes of the custom attributes' values (TS-0004 7.4.37.2.1). */
function measure({ attributes }: Draft<FlexContainer>): void {
  const values = Object.values(customAttributesOf(attributes));
  attributes.cs = values.reduce<number>((sum, value) => sum + Buffer.byteLength(toText(value)), 0);
}

function checkLimits({ attributes: { fcied, mbs = Infinity, cs } }: Draft<FlexContainer>, given: Content): void {
  const named = LIMITS.filter((name) => typeof given[name] === 'number');
  if (fcied === undefined && named.length > 0) {
    throw badRequest(
      `${named.join(' and ')} would limit instances, and there are none without fcied; set fcied to true`,
    );
  }
  if (cs > mbs && (fcied || named.includes('mbs'))) {
    throw badRequest(`the custom attributes have ${cs} bytes, more than mbs (maxByteSize), ${mbs}; raise that`);
  }
}

/** Counts the instance that `addInstance` makes once the flexContainer is stored. */
function planInstance(draft: Draft<FlexContainer>): void {
  const { attributes } = draft;
  attributes.cni = (attributes.cni ?? 0) + 1;
  attributes.cbs = (attributes.cbs ?? 0) + attributes.cs;
  draft.state = { ...draft.state, newestInstance: uniqueId('fci-') };
}

async function addInstance(context: WriteContext, parent: Stored, before?: Stored): Promise<void> {
  const ri = parent.state?.newestInstance as string | undefined;
  if (ri === undefined || ri === before?.state?.newestInstance) return;
  const { ri: pi, lt, et, st, cs, mia } = parent.attributes;
  const own = { rn: ri, ty: INSTANCE, ri, pi, ct: lt, lt, et, st, cs, org: context.request.fr };
  const attributes = { ...own, ...onlyAttributes(parent.attributes, isRecorded) };
  if (mia !== undefined) attributes.et = expiryByAge(own, mia);
  await addResource(
    context,
    { root: parent.root, path: pathBelow(parent, ri), owner: context.originator, attributes },
    parent,
  );
}

async function isUpToDate({ store }: WriteContext, { attributes }: Draft<FlexContainer>): Promise<boolean> {
  const [newest] = await store.children(attributes.ri, { type: INSTANCE, limit: 1, newestFirst: true });
  const valuesOf = (each: Attributes): unknown[] => [
    customAttributesOf(each),
    each.lbl,
    (each as Partial<FlexContainer>).loc,
  ];
  return newest !== undefined && isDeepStrictEqual(valuesOf(newest.attributes), valuesOf(attributes));
}

async function needsInstance(
  context: WriteContext,
  draft: Draft<FlexContainer>,
  changes: Content,
  was?: boolean,
): Promise<boolean> {
  if (was === undefined) return true;
  if (!draft.attributes.fcied) return false;
  return Object.keys(changes).some(isRecorded) || (!was && !(await isUpToDate(context, draft)));
}

async function checkNamesAreFree({ store }: WriteContext, resource: Stored): Promise<void> {
  for (const name of ['la', 'ol']) {
    if (!(await store.at(pathBelow(resource, name)))) continue;
    throw new OneM2MError(
      Status.conflict,
      `with fcied, ${name} names an instance; delete the child of that name first`,
    );
  }
}

async function dropHistory(context: WriteContext, draft: Draft<FlexContainer>): Promise<void> {
  await evict(context, draft as Draft<Recording>, INSTANCE, 0);
  for (const name of [...LIMITS, 'cni', 'cbs']) Reflect.deleteProperty(draft.attributes, name);
}

export const flexContainer: Behaviour<FlexContainer> = {
  beforeCreate(_context, draft) {
    measure(draft);
    checkLimits(draft, draft.attributes);
    if (draft.attributes.fcied !== undefined) planInstance(draft);
  },

  afterCreate: (context, resource) => addInstance(context, resource),

  async beforeUpdate(context, draft, changes, before) {
    measure(draft);
    checkLimits(draft, changes);
    const [was, is] = [before.attributes.fcied, draft.attributes.fcied];
    if (is === undefined) return was === undefined ? undefined : dropHistory(context, draft);
    if (was === undefined) await checkNamesAreFree(context, before);
    if (await needsInstance(context, draft, changes, was)) planInstance(draft);
    if (!is) await evict(context, draft as Draft<Recording>, INSTANCE, 1);
    await applyLimits(context, draft as Draft<Recording>, before as StoredResource<Recording>, INSTANCE);
  },

  afterUpdate: addInstance,

  wakeAt: nextAgeing,

  async onWake(context, resource) {
    const draft = draftOf(resource);
    await continueAgeing(context, draft, INSTANCE);
    await context.store.replace(seal(context, draft));
  },

  virtualChildren: latestAndOldest(INSTANCE, ({ attributes }) => 'fcied' in attributes),
};

export const flexContainerInstance: Behaviour<FlexContainerInstance> = {
  afterDelete: (context, instance, parent) => context.store.replace(seal(context, release(context, parent, instance))),
};
