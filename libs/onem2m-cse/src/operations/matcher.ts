/** Filter criteria that also look at a resource's parent and children (TS-0004 7.3.3.17). */
import type { FilterCriteria } from '#core';
import type { StoredResource } from '#store';
import { accessChecker } from '../access/authorize.js';
import { childrenOf } from '../tree/children.js';
import type { Context } from '../tree/context.js';
import { combine, compileFilter, conditionsOf } from '../tree/filter.js';
import { computedConditions } from './computed.js';

/** All conditions. Those on the parent or the children see only what the originator may discover. */
export function compileMatcher(
  context: Context,
  criteria: FilterCriteria,
): (resource: StoredResource) => boolean | Promise<boolean> {
  const { cse, store } = context;
  const { palb, pty, patr, clbl, chty, catr } = criteria;
  const computed = computedConditions(context);
  if (!(palb ?? pty ?? patr ?? clbl ?? chty ?? catr ?? computed)) {
    const matches = compileFilter(cse, criteria);
    return (resource) => matches(resource.attributes);
  }
  const own = conditionsOf(cse, criteria);
  const ofParent = conditionsOf(cse, { lbl: palb, ty: pty, atr: patr });
  const ofChild = [{ lbl: clbl }, { ty: chty }, { atr: catr }].flatMap((part: FilterCriteria) =>
    conditionsOf(cse, part).map((condition) => ({ condition, labels: part.lbl, types: part.ty })),
  );
  const isVisible = accessChecker(context, 'discover');
  const anyChild = async (below: StoredResource, { condition, ...query }: (typeof ofChild)[0]): Promise<boolean> => {
    if (cse.model.declarationOf(below)?.children.length === 0) return false;
    for await (const child of childrenOf(context, below, query)) {
      if (condition(child.attributes) && (await isVisible(child))) return true;
    }
    return false;
  };
  return async (resource) => {
    const results = own.map((condition) => condition(resource.attributes));
    for (const ids of computed ?? []) results.push(ids.has(resource.attributes.ri));
    const parent = ofParent.length > 0 ? await store.get(resource.attributes.pi) : undefined;
    const seen = parent && (await isVisible(parent)) ? parent : undefined;
    for (const condition of ofParent) results.push(seen !== undefined && condition(seen.attributes));
    for (const each of ofChild) results.push(await anyChild(resource, each));
    return combine(results, criteria.fo);
  };
}
