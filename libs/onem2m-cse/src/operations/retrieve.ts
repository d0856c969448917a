import {
  badRequest,
  fieldOf,
  formatTimestamp,
  isAnnouncedType,
  OneM2MError,
  Operation,
  quote,
  type RequestPrimitive,
  ResultContent,
  Status,
  withoutFragment,
} from '#core';
import type { StoredResource } from '#store';
import { authorize, authorizeAttributes } from '../access/authorize.js';
import { askOriginal } from '../announcement/to-original.js';
import { holdWatch, isWatch } from '../outbound/watches.js';
import { onlyAttributes } from '../tree/attributes.js';
import type { Outcome } from '../tree/behaviour.js';
import { type Context, isWriting, NeedsTransaction } from '../tree/context.js';
import { asksForDescendants, isRelease4OrLater } from '../tree/request.js';
import { isSemanticQuery, semanticQuery } from './computed.js';
import { representationOf, resultWithDescendants } from './result.js';
import { checkCondition, search } from './search.js';

/** `address#name` is a partial retrieve of one attribute (TS-0004 7.3.3.6). */
export function withFragmentAsList(request: RequestPrimitive): RequestPrimitive {
  if (request.op !== Operation.retrieve) throw badRequest('an address with #attribute can only be retrieved');
  return withoutFragment(request);
}

/** The attributes that a partial retrieve asks for. */
function selection({ cse, request: { pc = {}, rcn } }: Context, resource: StoredResource): string[] | undefined {
  if (Object.keys(pc).length === 0) return undefined;
  const names = pc['m2m:atrl'];
  if (!Array.isArray(names)) throw badRequest('the body of a retrieve can only be m2m:atrl, a list of short names');
  if ((rcn ?? ResultContent.attributes) !== ResultContent.attributes)
    throw badRequest(`atrl does not go with rcn ${rcn}`);
  const declaration = cse.model.declarationOf(resource);
  for (const name of names) {
    if (typeof name === 'string' && (!declaration || fieldOf(declaration, name))) continue;
    throw badRequest(
      `atrl names ${quote(name)}; ${resource.root} has ${Object.keys(declaration?.fields ?? {}).join(', ')}`,
    );
  }
  return names as string[];
}

/** From Release 4 on, the CSEBase tells the time. */
function asOfNow({ request, now }: Context, resource: StoredResource): StoredResource {
  if (resource.path !== '' || !isRelease4OrLater(request)) return resource;
  const attributes = { ...resource.attributes, ctm: formatTimestamp(now) };
  return { ...resource, attributes };
}

/** `rcn` 7 (TS-0004 7.3.3.6). */
async function retrieveOriginal(context: Context, copy: StoredResource): Promise<Outcome> {
  if (!isAnnouncedType(copy.attributes.ty)) throw badRequest('rcn 7 is for an announced resource, and this is none');
  await authorize(context, copy, 'retrieve');
  return () => askOriginal(context, copy);
}

export async function retrieve(context: Context, stored: StoredResource): Promise<Outcome> {
  const { request } = context;
  if (request.rcn === ResultContent.originalResource) return retrieveOriginal(context, stored);
  if (isWatch(context, stored)) return () => holdWatch(context);
  if (isSemanticQuery(context)) return semanticQuery(context, stored);
  const resource = asOfNow(context, stored);
  const names = request.pc && selection(context, resource);
  // A condition tells about attributes beyond those selected.
  const touched = (): string[] => (names && !request.fc ? names : Object.keys(stored.attributes));
  await authorizeAttributes(context, stored, 'retrieve', touched);
  if (request.fc && !asksForDescendants(request)) await checkCondition(context, resource);
  const change = context.cse.behaviours.get(stored.attributes.ty)?.changeOnRetrieve?.(stored);
  if (change) {
    if (!isWriting(context)) throw new NeedsTransaction();
    await change(context);
  }
  if (asksForDescendants(request)) {
    const { resources, paging } = await search(context, resource, 'retrieve');
    return { rsc: Status.ok, pc: resultWithDescendants(context, resource, resources), ...paging };
  }
  if (!names) return { rsc: Status.ok, pc: representationOf(resource) };
  const selected = onlyAttributes(resource.attributes, (name) => names.includes(name));
  const isRequired = context.cse.settings.requireAttribute && !isRelease4OrLater(request);
  // TS-0001 10.1.3
  if (isRequired && Object.keys(selected).length === 0) {
    throw new OneM2MError(Status.notFound, `${quote(request.to)} has no ${names.join(' or ')} at present`);
  }
  return { rsc: Status.ok, pc: { [resource.root]: selected } };
}
