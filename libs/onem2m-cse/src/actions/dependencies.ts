/** Further conditions of an action, asked at the moment at which it is triggered. */
import { type Dependency, ResourceType } from '#core';
import type { StoredResource } from '#store';
import type { Context } from '../tree/context.js';
import { lookUp } from '../tree/resolve.js';
import { findSubject, holdsFor, instanceTypeOf } from './criteria.js';
import { stateOf, type StoredAction } from './state.js';

export const MOST_DEPENDENCIES = 16;

export async function dependencyOf(
  context: Context,
  actionId: string,
  address: string,
): Promise<StoredResource<Dependency> | undefined> {
  const found = await lookUp(context, address);
  const isOwn = found?.attributes.ty === ResourceType.dependency && found.attributes.pi === actionId;
  return isOwn ? (found as StoredResource<Dependency>) : undefined;
}

async function holds(context: Context, dependency: StoredResource<Dependency>): Promise<boolean> {
  const { rri, evc } = dependency.attributes;
  const subject = await findSubject(context, rri);
  if (!subject) return false;
  const newest = { type: instanceTypeOf(subject.resource), limit: 1, newestFirst: true };
  const [resource] = subject.latest
    ? await context.store.children(subject.resource.attributes.ri, newest)
    : [subject.resource];
  return resource !== undefined && holdsFor(context, stateOf(dependency).author, resource, evc);
}

/** One sufficient dependency holds, or there are others and all of those do. One that is gone does not hold. */
export async function dependenciesHold(context: Context, { attributes }: StoredAction): Promise<boolean> {
  const { ri, dep = [] } = attributes;
  const necessary: boolean[] = [];
  for (const address of dep) {
    const dependency = await dependencyOf(context, ri, address);
    const isMet = dependency !== undefined && (await holds(context, dependency));
    if (!dependency?.attributes.sfc) necessary.push(isMet);
    else if (isMet) return true;
  }
  return dep.length === 0 || (necessary.length > 0 && necessary.every(Boolean));
}
