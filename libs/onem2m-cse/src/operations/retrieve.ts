import { notImplemented, type ResponsePrimitive, Status } from '#core';
import { authorize } from '../access/authorize.js';
import type { Context } from '../pipeline/context.js';
import type { StoredResource } from '../store/store.js';
import { resultOf } from './result.js';

export async function retrieve(context: Context, resource: StoredResource): Promise<ResponsePrimitive> {
  await authorize(context, resource, 'retrieve');
  if (context.request.pc) throw notImplemented('partial retrieve (atrl)');
  return { rsc: Status.ok, pc: resultOf(context, resource) };
}
