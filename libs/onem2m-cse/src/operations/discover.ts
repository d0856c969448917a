import { type ResponsePrimitive, Status } from '#core';
import { accessChecker } from '../access/authorize.js';
import { isOfEra } from '../era.js';
import type { Context } from '../pipeline/context.js';
import { structuredAddress } from '../pipeline/resolve.js';
import type { StoredResource } from '../store/store.js';
import { descendantsOf } from '../store/walk.js';
import { compileFilter } from './filter.js';

/** Lists the descendants that match and that the originator may discover (TS-0004 7.3.3.14). */
export async function discover(context: Context, below: StoredResource): Promise<ResponsePrimitive> {
  const { cse, request, store } = context;
  const criteria = request.fc ?? {};
  const matches = compileFilter(cse, criteria);
  const mayDiscover = accessChecker(context, 'discover');
  const prefix = isOfEra(request) ? `${cse.cseId}/` : '';
  const addresses: string[] = [];
  let complete = true;
  const query = { below, types: criteria.ty, labels: criteria.lbl, maxDepth: criteria.lvl };
  for await (const resource of descendantsOf(store, query)) {
    if (!matches(resource.attributes) || !(await mayDiscover(resource))) continue;
    complete = addresses.length !== criteria.lim;
    if (!complete) break;
    addresses.push(prefix + (request.drt === 2 ? resource.attributes.ri : structuredAddress(cse, resource)));
  }
  return { rsc: Status.ok, pc: { 'm2m:uril': addresses }, cnst: complete ? 2 : 1 };
}
