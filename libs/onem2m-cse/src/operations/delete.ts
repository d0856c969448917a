import { OneM2MError, type ResponsePrimitive, ResultContent, Status } from '#core';
import type { StoredResource } from '#store';
import { authorizeAttributes } from '../access/authorize.js';
import { removeResource } from '../tree/changes.js';
import type { WriteContext } from '../tree/context.js';
import { asksForDescendants } from '../tree/request.js';
import { representationOf, resultWithDescendants } from './result.js';
import { checkCondition, searchBeforeDelete } from './search.js';

/** The criteria that say how much of the tree to show (TS-0001 8.1.2). */
const HANDLING = ['fu', 'lim', 'lvl', 'ofst'];

async function lastLook(context: WriteContext, resource: StoredResource): Promise<Omit<ResponsePrimitive, 'rsc'>> {
  const { request } = context;
  if (!asksForDescendants(request)) {
    if (request.fc) await checkCondition(context, resource);
    return { pc: request.rcn === ResultContent.attributes ? representationOf(resource) : undefined };
  }
  // Here a filter would select what is shown while everything goes, which nobody who sends one means.
  if (Object.keys(request.fc ?? {}).some((name) => !HANDLING.includes(name))) {
    const message = `a delete takes the whole tree, so rcn ${request.rcn} goes with no filter but lim, lvl and ofst`;
    throw new OneM2MError(Status.badRequest, message);
  }
  const { resources, paging } = await searchBeforeDelete(context, resource);
  // There is no next page to ask for.
  return { pc: resultWithDescendants(context, resource, resources), ...(paging.cnot && { cnst: paging.cnst }) };
}

export async function remove(context: WriteContext, resource: StoredResource): Promise<ResponsePrimitive> {
  if (resource.path === '') throw new OneM2MError(Status.operationNotAllowed, 'the CSEBase cannot be deleted');
  await authorizeAttributes(context, resource, 'delete', () => Object.keys(resource.attributes));
  const shown = await lastLook(context, resource);
  await context.cse.behaviours.get(resource.attributes.ty)?.beforeDelete?.(context, resource);
  await removeResource(context, resource);
  return { rsc: Status.deleted, ...shown };
}
