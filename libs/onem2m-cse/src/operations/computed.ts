/**
 * Geo-queries and semantic filters. An engine judges all candidates at once, outside the store, and the search then
 * has a set of resource IDs for a condition.
 */
import { setImmediate } from 'node:timers/promises';
import {
  badRequest,
  describeGeometry,
  type FilterCriteria,
  type Geometry,
  type Location,
  OneM2MError,
  quote,
  readGeometry,
  ResourceType,
  type ResponsePrimitive,
  ResultContent,
  type SemanticDescriptor,
  Status,
} from '#core';
import { PAGE_SIZE, type StoredResource } from '#store';
import { accessChecker, authorize } from '../access/authorize.js';
import { compute } from '../engines/compute.js';
import type { RdfDocument } from '../engines/jobs.js';
import { documentOf } from '../engines/rdf.js';
import type { Outcome } from '../tree/behaviour.js';
import { type Call, type Context, outside, reading } from '../tree/context.js';
import { lookUp } from '../tree/resolve.js';

const KEY = 'computed conditions';
const RELATIONS = ['within', 'contains', 'intersects'] as const;
/** What one job may be given. */
const MOST_BYTES = 8 * 2 ** 20;

interface Scope {
  readonly below: StoredResource;
  readonly right: 'discover' | 'retrieve';
  /** Only the resource itself is asked, as in a conditional request. */
  readonly isAlone?: boolean;
}

type Charge = (bytes: number) => void;

/** Throws once a job's input is too large, or has taken too long to gather. */
function budget({ cse }: Call): Charge {
  const until = performance.now() + cse.settings.queryTimeout;
  let left = MOST_BYTES;
  return (bytes) => {
    if ((left -= bytes) >= 0 && performance.now() <= until) return;
    throw new OneM2MError(
      Status.notAcceptable,
      'there is too much to look at in one query; address it lower in the tree',
    );
  };
}

/** Each page is a read of its own, so that others are served in between. */
async function gather<T>(
  call: Call,
  { below, right, isAlone }: Scope,
  types: readonly number[],
  pick: (resource: StoredResource, charge: Charge, context: Context) => T | undefined | Promise<T>,
): Promise<T[]> {
  const charge = budget(call);
  const found: T[] = [];
  let after: number | undefined;
  do {
    const page = await reading(call, async (context) => {
      const query = { below, types, after, limit: PAGE_SIZE, maxDepth: isAlone ? 1 : undefined };
      const { resources, next } = await context.store.descendants(query);
      const isPermitted = accessChecker(context, right);
      const picked: T[] = [];
      for (const resource of resources) {
        const item = (await isPermitted(resource)) ? await pick(resource, charge, context) : undefined;
        if (item !== undefined) picked.push(item);
      }
      return { picked, next };
    });
    found.push(...page.picked);
    after = page.next;
    charge(0);
    await setImmediate();
  } while (after !== undefined);
  return found;
}

function placeOf({ attributes }: StoredResource, charge?: Charge): { id: string; place: Geometry } | undefined {
  const { loc } = attributes as { loc?: Location };
  const place = loc && readGeometry(loc.typ, loc.crd);
  if (place) charge?.(loc.crd.length + 50);
  return place && { id: attributes.ri, place };
}

async function geoMatches(call: Call, scope: Scope, { gmty, geom, gsf }: FilterCriteria): Promise<Set<string>> {
  const relation = RELATIONS[(gsf ?? 0) - 1];
  if (gmty === undefined || geom === undefined || !relation) throw badRequest('a geo-query needs gmty, geom and gsf');
  const shape = readGeometry(gmty, geom);
  if (!shape) throw badRequest(`geom must be ${describeGeometry(gmty)}; not ${quote(geom)}`);
  const types = call.cse.model.resources.filter(({ fields }) => fields.loc?.type.kind === 'struct').map(({ ty }) => ty);
  let located: NonNullable<ReturnType<typeof placeOf>>[] = [];
  const indexes = await compute(call, async () => {
    located = scope.isAlone
      ? [placeOf(scope.below) ?? []].flat()
      : await gather(call, scope, [...new Set(types)], placeOf);
    return { kind: 'relate', shape, relation, places: located.map(({ place }) => place) } as const;
  });
  return new Set(indexes.map((index) => located[index]?.id ?? ''));
}

/** By the ID of the resource that they describe, then by their own: descriptors, with those that `rels` names. */
async function descriptions(call: Call, scope: Scope): Promise<Map<string, Map<string, RdfDocument>>> {
  const found = await gather(call, scope, [ResourceType.semanticDescriptor], async (resource, charge, context) => {
    const own = resource.attributes as SemanticDescriptor;
    const all = [own];
    for (const address of own.rels ?? []) {
      const related = await lookUp(context, address);
      if (related?.attributes.ty !== own.ty || !(await accessChecker(context, scope.right)(related))) continue;
      all.push(related.attributes as SemanticDescriptor);
    }
    for (const { dsp } of all) charge(dsp.length + 50);
    return { described: own.pi, all };
  });
  const graphs = new Map<string, Map<string, RdfDocument>>();
  for (const { described, all } of found) {
    const graph = graphs.get(described) ?? new Map<string, RdfDocument>();
    for (const descriptor of all) graph.set(descriptor.ri, documentOf(descriptor));
    graphs.set(described, graph);
  }
  return graphs;
}

/** TS-0004 7.3.3.18 */
async function semanticMatches(call: Call, scope: Scope, queries: readonly string[]): Promise<Set<string>> {
  let ids: string[] = [];
  const indexes = await compute(call, async () => {
    const graphs = await descriptions(call, scope);
    ids = [...graphs.keys()];
    return { kind: 'match', queries, graphs: [...graphs.values()].map((graph) => [...graph.values()]) } as const;
  });
  return new Set(indexes.map((index) => ids[index] ?? ''));
}

/** Call before a matcher is compiled. Does nothing for a request without such conditions. */
export function computeConditions(context: Context, scope: Scope): void {
  const { fc = {} } = context.request;
  const isGeo = (fc.gmty ?? fc.geom ?? fc.gsf) !== undefined;
  if (!isGeo && !fc.smf) return;
  outside(context, KEY, async () => [
    ...(isGeo ? [await geoMatches(context, scope, fc)] : []),
    ...(fc.smf ? [await semanticMatches(context, scope, fc.smf)] : []),
  ]);
}

/** For each such condition, the IDs of the resources that meet it. */
export function computedConditions({ memory }: Call): readonly ReadonlySet<string>[] | undefined {
  return memory.get(KEY) as Set<string>[] | undefined;
}

export function isSemanticQuery({ request }: Call): boolean {
  return request.sqi === true || request.rcn === ResultContent.semanticContent;
}

/** One SPARQL query on all descriptors below the target together (TS-0004 7.3.3.19.1). */
export async function semanticQuery(context: Context, below: StoredResource): Promise<Outcome> {
  const { sqi, rcn, pc, fc: { smf: [query, ...more] = [], ...others } = {} } = context.request;
  if (!sqi || rcn !== ResultContent.semanticContent || query === undefined || more.length > 0)
    throw badRequest('a semantic query needs sqi=true, rcn=10 and one smf');
  if (pc ?? Object.keys(others).length > 0) throw badRequest('a semantic query takes no atrl and no filter but smf');
  await authorize(context, below, 'retrieve');
  return async (): Promise<ResponsePrimitive> => {
    const result = await compute(context, async () => {
      const graphs = await descriptions(context, { below, right: 'retrieve' });
      const graph = [...new Map([...graphs.values()].flatMap((each) => [...each])).values()];
      return { kind: 'query', query, graph, xml: context.arrival.format === 'xml' } as const;
    });
    return { rsc: Status.ok, pc: { 'm2m:qres': result } };
  };
}
