/** Finds the resources that filter criteria select (TS-0004 7.3.3.17). */
import { ContentStatus, OneM2MError, type ResponsePrimitive, ResultContent, Status } from '#core';
import { PAGE_SIZE, type StoredResource } from '#store';
import { accessChecker } from '../access/authorize.js';
import type { Context } from '../tree/context.js';
import { FilterOperation } from '../tree/filter.js';
import { lookUpTarget, structuredAddress } from '../tree/resolve.js';
import { RESULT_BYTES, weightOf } from '../tree/weight.js';
import { compileMatcher } from './matcher.js';

export interface Findings {
  /** In order of creation, so a parent precedes its children. */
  readonly resources: readonly StoredResource[];
  readonly paging: Pick<ResponsePrimitive, 'cnst' | 'cnot'>;
}

/** What `arp` leads to from a match, `..` and `la` included (TS-0004 7.3.3.17.17). */
async function follow(context: Context, from: StoredResource, path: string): Promise<StoredResource | undefined> {
  const segments = structuredAddress(context.cse, from).split('/');
  for (const segment of path.split('/')) {
    if (segment === '..' && segments.length === 1) return undefined;
    if (segment === '..') segments.pop();
    else if (segment !== '.' && segment !== '') segments.push(segment);
  }
  const { resource, virtual } = (await lookUpTarget(context, segments.join('/'))) ?? {};
  if (!resource || !virtual) return resource;
  if (!('standsFor' in virtual.child) || virtual.rest.length > 0) return undefined;
  return virtual.child.standsFor(context, resource).catch((error: unknown) => {
    if (error instanceof OneM2MError) return undefined;
    throw error;
  });
}

/** One page of the matching descendants on which the originator has the right. `ofst` counts those, from 1. */
export async function search(
  context: Context,
  below: StoredResource,
  right: 'discover' | 'retrieve',
): Promise<Findings> {
  const { cse, request, store } = context;
  const criteria = request.fc ?? {};
  const { ofst = 1, lim = Infinity, arp, fo = FilterOperation.and } = criteria;
  const limit = Math.min(lim, cse.settings.maxPageSize);
  const matches = compileMatcher(context, criteria);
  const isPermitted = accessChecker(context, right);
  const isDiscoverable = arp === undefined ? undefined : accessChecker(context, 'discover');
  // The store's indexes narrow the search only where every condition must hold.
  const narrowing = fo === FilterOperation.and ? { types: criteria.ty, labels: criteria.lbl } : {};
  const resources: StoredResource[] = [];
  const reached = new Set<string>();
  const showsContent = request.rcn === ResultContent.attributesAndChildren || request.rcn === ResultContent.children;
  let bytes = 0;
  let skip = ofst - 1;
  let after: number | undefined;
  do {
    const page = await store.descendants({ below, ...narrowing, maxDepth: criteria.lvl, after, limit: PAGE_SIZE });
    for (const candidate of page.resources) {
      const matched = matches(candidate);
      if (matched === false || (matched !== true && !(await matched))) continue;
      let resource: StoredResource | undefined = candidate;
      if (arp !== undefined) {
        resource = (await isDiscoverable?.(candidate)) ? await follow(context, candidate, arp) : undefined;
        if (!resource || reached.has(resource.path)) continue;
        reached.add(resource.path);
      }
      const permitted = isPermitted(resource);
      if ((permitted !== true && !(await permitted)) || skip-- > 0) continue;
      if (resources.length === limit || bytes >= RESULT_BYTES) {
        return { resources, paging: { cnst: ContentStatus.partial, cnot: ofst + resources.length } };
      }
      resources.push(resource);
      if (showsContent) bytes += weightOf(resource.attributes);
    }
    after = page.next;
  } while (after !== undefined);
  return { resources, paging: { cnst: ContentStatus.full } };
}

/** A conditional request acts only on a target that matches (TS-0004 7.3.3.1). */
export async function checkCondition(context: Context, target: StoredResource): Promise<void> {
  if (await compileMatcher(context, context.request.fc ?? {})(target)) return;
  const cure = 'to search below it instead, add fu=1 or rcn=4';
  throw new OneM2MError(Status.notFound, `${target.attributes.rn} does not match the filter criteria; ${cure}`);
}
