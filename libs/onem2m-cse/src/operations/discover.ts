import { badRequest, type ResponsePrimitive, ResultContent, Status } from '#core';
import type { StoredResource } from '#store';
import type { Context } from '../tree/context.js';
import { foundAddress, resultWithDescendants } from './result.js';
import { search } from './search.js';

/** Lists the descendants that match and that the originator may discover (TS-0004 7.3.3.14). */
export async function discover(context: Context, below: StoredResource): Promise<ResponsePrimitive> {
  if (context.request.pc?.['m2m:atrl'] !== undefined) {
    throw badRequest('a discovery gives addresses, so atrl does not go with fu=1; retrieve each address with it');
  }
  const { resources, paging } = await search(context, below, 'discover');
  const pc =
    context.request.rcn === ResultContent.childReferences
      ? resultWithDescendants(context, below, resources)
      : { 'm2m:uril': resources.map((resource) => foundAddress(context, resource)) };
  return { rsc: Status.ok, pc, ...paging };
}
