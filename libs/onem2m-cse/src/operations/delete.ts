import { OneM2MError, type ResponsePrimitive, Status } from '#core';
import { authorize } from '../access/authorize.js';
import { removeResource } from '../pipeline/changes.js';
import type { WriteContext } from '../pipeline/context.js';
import type { StoredResource } from '../store/store.js';
import { resultOf } from './result.js';

export async function remove(context: WriteContext, resource: StoredResource): Promise<ResponsePrimitive> {
  if (resource.path === '') throw new OneM2MError(Status.operationNotAllowed, 'the CSEBase cannot be deleted');
  await authorize(context, resource, 'delete');
  const pc = resultOf(context, resource);
  await removeResource(context, resource);
  return { rsc: Status.deleted, pc };
}
