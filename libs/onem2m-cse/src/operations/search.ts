/** Finds the resources that filter criteria select (TS-0004 7.3.3.17). */
import { ContentStatus, OneM2MError, type ResponsePrimitive, ResultContent, Status } from '#core';
import type { StoredResource } from '#store';
import { accessChecker } from '../access/authorize.js';
import { type Context, NeedsTransaction } from '../tree/context.js';
import { lookUpTarget, structuredAddress } from '../tree/resolve.js';
import { inSlices } from '../tree/slices.js';
import { RESULT_BYTES, weightOf } from '../tree/weight.js';
import { Candidates } from './candidates.js';
import { computeConditions } from './computed.js';
import { compileMatcher } from './matcher.js';
import { survivors } from './survivors.js';

type Right = 'discover' | 'retrieve';

/** How many resources a delete looks at and does not show before it gives up, since others wait meanwhile. */
const MOST_UNSHOWN = 2000;

export interface Findings {
  /** A parent precedes its children. */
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
    // A container without instances would tell its subscribers of the miss, but a search only looks.
    if (error instanceof OneM2MError || error instanceof NeedsTransaction) return undefined;
    throw error;
  });
}

/** A result of addresses keeps no content in memory. */
function withoutContent(resource: StoredResource): StoredResource {
  const { rn, ri, pi, ty, ct, lt, cnd } = resource.attributes as StoredResource['attributes'] & { cnd?: string };
  const attributes = { rn, ri, pi, ty, ct, lt, cnd };
  return { root: resource.root, path: resource.path, owner: resource.owner, attributes };
}

async function find(context: Context, below: StoredResource, right: Right, mostCandidates: number): Promise<Findings> {
  const { cse, request, store } = context;
  const criteria = request.fc ?? {};
  const { ofst = 1, lim = Infinity, la = Infinity, arp } = criteria;
  const limit = Math.min(lim, cse.settings.maxPageSize);
  /** `la` says what matches, so a result that ends with it is whole. */
  const newestLeft = la - (ofst - 1);
  const matches = compileMatcher(context, criteria);
  const isPermitted = accessChecker(context, right);
  const isCandidatePermitted = arp === undefined ? isPermitted : accessChecker(context, 'discover');
  const showsContent = request.rcn === ResultContent.attributesAndChildren || request.rcn === ResultContent.children;
  const repeatsAncestors = showsContent && ofst > 1 && arp === undefined && la === Infinity;
  const resources: StoredResource[] = [];
  const reached = new Set<string>();
  const placed = new Set([below.attributes.ri]);
  let [count, bytes] = [0, 0];
  const progress = { skip: ofst - 1, wanted: Math.min(limit + 1, newestLeft) };

  const add = (resource: StoredResource): void => {
    resources.push(showsContent ? resource : withoutContent(resource));
    if (showsContent) bytes += weightOf(resource.attributes);
  };
  // Nobody gets a resource without its parents (TS-0001 8.1.2), so a page repeats those that an earlier one had.
  const addAncestorsOf = async ({ attributes: { ri, pi } }: StoredResource): Promise<void> => {
    placed.add(ri);
    const parent = placed.has(pi) ? undefined : await store.get(pi);
    if (!parent) return;
    await addAncestorsOf(parent);
    if ((await matches(parent)) && (await isPermitted(parent))) add(parent);
  };
  const whole = { resources, paging: { cnst: ContentStatus.full } };
  if (newestLeft <= 0) return whole;

  for await (const candidates of new Candidates(context, below, isCandidatePermitted, progress).lists()) {
    if ((mostCandidates -= candidates.length) < 0) throw tooLargeToShow();
    for (const candidate of candidates) {
      const matched = matches(candidate);
      if (matched === false || (matched !== true && !(await matched))) continue;
      let resource: StoredResource | undefined = candidate;
      if (arp !== undefined) {
        resource = (await isCandidatePermitted(candidate)) ? await follow(context, candidate, arp) : undefined;
        if (!resource || reached.has(resource.path)) continue;
        reached.add(resource.path);
      }
      const permitted = isPermitted(resource);
      if (permitted !== true && !(await permitted)) continue;
      if (progress.skip > 0) {
        progress.skip--;
        continue;
      }
      if (count === limit || bytes >= RESULT_BYTES) {
        return { resources, paging: { cnst: ContentStatus.partial, cnot: ofst + count } };
      }
      if (repeatsAncestors) await addAncestorsOf(resource);
      add(resource);
      progress.wanted--;
      if (++count === newestLeft) return whole;
    }
  }
  return whole;
}

/** One page of the matching descendants on which the originator has the right. `ofst` counts those, from 1. */
export function search(context: Context, below: StoredResource, right: Right): Promise<Findings> {
  computeConditions(context, { below, right });
  return inSlices(context, 'search', async (sliced, isSliced) => {
    const found = await find(sliced, below, right, Infinity);
    if (!isSliced) return found;
    const resources = await survivors(sliced.store, found.resources);
    const { cnst, cnot } = found.paging;
    // The next page no longer counts those that are gone.
    const gone = found.resources.length - resources.length;
    return { resources, paging: cnot === undefined ? { cnst } : { cnst, cnot: Math.max(1, cnot - gone) } };
  });
}

function tooLargeToShow(): OneM2MError {
  const message = 'the tree does not fit in one result, and nothing was deleted; retrieve it in pages first';
  return new OneM2MError(Status.notAcceptable, message);
}

/** What a delete shows. It is read within the transaction, so that nothing goes unseen unless `lim` or `lvl` says so. */
export async function searchBeforeDelete(context: Context, below: StoredResource): Promise<Findings> {
  const { ofst = 1, lim } = context.request.fc ?? {};
  computeConditions(context, { below, right: 'retrieve' });
  const fitting = (findings: Findings): Findings => {
    const { cnot } = findings.paging;
    if (cnot !== undefined && cnot - ofst !== lim) throw tooLargeToShow();
    return findings;
  };
  // The first look is in slices, so that nobody waits for a tree to be found too large.
  fitting(await inSlices(context, 'search', (sliced) => find(sliced, below, 'retrieve', Infinity)));
  return fitting(await find(context, below, 'retrieve', context.cse.settings.maxPageSize + MOST_UNSHOWN));
}

/** A conditional request acts only on a target that matches (TS-0004 7.3.3.1). */
export async function checkCondition(context: Context, target: StoredResource): Promise<void> {
  computeConditions(context, { below: target, right: 'retrieve', isAlone: true });
  const isMet = async (sliced: Context): Promise<boolean> => compileMatcher(sliced, context.request.fc ?? {})(target);
  const { catr, clbl, chty } = context.request.fc ?? {};
  // Only these may have to look at every instance.
  if (await ((catr ?? clbl ?? chty) ? inSlices(context, 'condition', isMet) : isMet(context))) return;
  const cure = 'to search below it instead, add fu=1 or rcn=4';
  throw new OneM2MError(Status.notFound, `${target.attributes.rn} does not match the filter criteria; ${cure}`);
}
