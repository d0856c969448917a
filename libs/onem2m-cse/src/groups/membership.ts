/** Which groups lose a member when a resource is deleted, indexed by the member and by each resource above it. */
import { formatTimestamp, type Group } from '#core';
import type { StoredResource } from '#store';
import type { Draft } from '../tree/behaviour.js';
import { changeResource, draftOf } from '../tree/changes.js';
import type { WriteContext } from '../tree/context.js';
import { allQueued, relink, unlink } from '../tree/queue-index.js';
import { INSTANCE_TYPES } from './member-types.js';

export type GroupState = {
  /** Each member on this CSE, then the IDs of the resources whose deletion takes it away. */
  readonly lineages?: readonly (readonly [member: string, ...ids: string[]])[];
  /** The members on other CSEs whose type is not yet known. */
  readonly unchecked?: readonly string[];
  /** Who last set `mid`. */
  readonly author?: string;
  readonly checkAt?: number;
  readonly checkDelay?: number;
};

const keyOf = (id: string): string => `groups-of ${id}`;

export function stateOf(group: Pick<Draft, 'state'> | undefined): GroupState {
  return group?.state ?? {};
}

/** Whether a group has ever had it as a member. Kept for instances, so that evicting one needs no look-up. */
export function wasMember({ state }: StoredResource): boolean {
  return state?.wasMember === true;
}

/** Notes that the resource joins a group. Returns its ID and those of the resources above it. */
export async function enlist({ store }: WriteContext, resource: StoredResource): Promise<string[]> {
  const isInstance = [...INSTANCE_TYPES.values()].includes(resource.attributes.ty);
  if (isInstance && !wasMember(resource))
    await store.replace({ ...resource, state: { ...resource.state, wasMember: true } });
  const ids: string[] = [];
  let each: StoredResource | undefined = resource;
  for (; each && each.path !== ''; each = await store.get(each.attributes.pi)) ids.push(each.attributes.ri);
  return ids;
}

function keysOf({ lineages = [] }: GroupState): Set<string> {
  return new Set(lineages.flatMap(([, ...ids]) => ids.map(keyOf)));
}

export function reindex(
  { store }: WriteContext,
  groupId: string,
  before: GroupState,
  after: GroupState,
): Promise<void> {
  return relink(store, groupId, keysOf(before), keysOf(after));
}

/** By key, the groups that a delete is taking. `leaveGroups` ends each delete, and unlinks them together. */
const departing = new WeakMap<WriteContext, Map<string, Set<string>>>();

export function noteDeparture(context: WriteContext, group: StoredResource<Group>): void {
  const byKey = departing.get(context) ?? new Map<string, Set<string>>();
  for (const key of keysOf(stateOf(group)))
    byKey.set(key, (byKey.get(key) ?? new Set<string>()).add(group.attributes.ri));
  departing.set(context, byKey);
}

export function dropMembers(draft: Draft<Group>, members: ReadonlySet<string>): void {
  const { attributes } = draft;
  const state = stateOf(draft);
  attributes.mid = attributes.mid.filter((member) => !members.has(member));
  attributes.cnm = attributes.mid.length;
  draft.state = { ...state, lineages: state.lineages?.filter(([member]) => !members.has(member)) ?? [] };
}

/** Takes a deleted resource, and all that was below it, out of this CSE's groups. */
export async function leaveGroups(context: WriteContext, deleted: StoredResource): Promise<void> {
  const { ri } = deleted.attributes;
  for (const [key, groups] of departing.get(context) ?? []) await unlink(context.store, key, groups);
  departing.delete(context);
  await dropGone(context, ri, (lineage) => lineage.includes(ri, 1));
}

/** Takes the instances that a resource no longer has out of this CSE's groups. */
export function dropTrimmedMembers(context: WriteContext, parentId: string): Promise<void> {
  return dropGone(
    context,
    parentId,
    async ([, id = '', above]) => above === parentId && !(await context.store.get(id)),
  );
}

/** Looks at the groups that have the resource, or one below it, as a member. */
async function dropGone(
  context: WriteContext,
  id: string,
  isGone: (lineage: readonly string[]) => boolean | Promise<boolean>,
): Promise<void> {
  for (const groupId of await allQueued<string>(context.store, keyOf(id))) {
    const group = (await context.store.get(groupId)) as StoredResource<Group> | undefined;
    if (!group) continue;
    const gone = new Set<string>();
    for (const lineage of stateOf(group).lineages ?? []) if (await isGone(lineage)) gone.add(lineage[0]);
    if (gone.size === 0) continue;
    const draft = draftOf(group);
    dropMembers(draft, gone);
    draft.attributes.lt = formatTimestamp(context.now);
    await changeResource(context, draft, group);
  }
}
