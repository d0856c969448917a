import { type Content, OneM2MError, type ResponsePrimitive, ResultContent, Status } from '#core';
import type { StoredResource } from '#store';
import { authorizeAttributes } from '../access/authorize.js';
import { removeResource } from '../tree/changes.js';
import type { WriteContext } from '../tree/context.js';
import { asksForDescendants } from '../tree/request.js';
import { representationOf, resultWithDescendants } from './result.js';
import { checkCondition, search } from './search.js';

async function lastLook(context: WriteContext, resource: StoredResource): Promise<Content | undefined> {
  const { request } = context;
  if (!asksForDescendants(request)) {
    if (request.fc) await checkCondition(context, resource);
    return request.rcn === ResultContent.attributes ? representationOf(resource) : undefined;
  }
  // Here a filter would select what is shown while everything goes, which nobody who sends one means.
  if (request.fc) {
    const message = `a delete takes the whole tree, so rcn ${request.rcn} does not go with filter criteria`;
    throw new OneM2MError(Status.badRequest, message);
  }
  const { resources, paging } = await search(context, resource, 'retrieve');
  if (paging.cnot !== undefined) {
    const message = 'the tree does not fit in one result, and nothing was deleted; retrieve it in pages first';
    throw new OneM2MError(Status.notAcceptable, message);
  }
  return resultWithDescendants(context, resource, resources);
}

export async function remove(context: WriteContext, resource: StoredResource): Promise<ResponsePrimitive> {
  if (resource.path === '') throw new OneM2MError(Status.operationNotAllowed, 'the CSEBase cannot be deleted');
  await authorizeAttributes(context, resource, 'delete', () => Object.keys(resource.attributes));
  const pc = await lastLook(context, resource);
  await context.cse.behaviours.get(resource.attributes.ty)?.beforeDelete?.(context, resource);
  await removeResource(context, resource);
  return { rsc: Status.deleted, pc };
}
