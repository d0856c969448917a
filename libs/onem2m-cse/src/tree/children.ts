import { descendantsOf, INSTANCE_TYPES, instancesIn, type StoredResource } from '#store';
import type { Cse } from '../cse.js';
import type { Context } from './context.js';

/** The types of the instances that a resource can hold. */
export function logTypesOf({ model }: Cse, resource: StoredResource): number[] {
  return model.declarationLike(resource)?.children.filter((type) => INSTANCE_TYPES.includes(type)) ?? [];
}

/** A page at a time: first those that are no instances, then the instances, newest first. */
export async function* childrenOf(
  { cse, store }: Context,
  below: StoredResource,
  { types, labels }: { types?: readonly number[]; labels?: readonly string[] } = {},
): AsyncGenerator<StoredResource> {
  yield* descendantsOf(store, { below, types, labels, maxDepth: 1 });
  // The index of labels holds instances too.
  if (labels) return;
  for (const type of logTypesOf(cse, below).filter((each) => types?.includes(each) ?? true)) {
    for await (const { resource } of instancesIn(store, { parentId: below.attributes.ri, type }, true)) yield resource;
  }
}
