/**
 * What a tenant is told of a failure on a resource of this CSE. It is decided here, for every type and operation,
 * so that a hook may write the message that helps a resource's owner most.
 */
import { type Address, ContentStatus, OneM2MError, type ResponsePrimitive, ResultContent, Status } from '#core';
import { isFromTenant } from '../access/proof.js';
import { AccessDenied, plainDenial } from '../access/refusal.js';
import { isHiddenFromAsker, isStrangerTo } from '../access/standing.js';
import { compileMatcher } from '../operations/matcher.js';
import { type Call, type Context, reading } from '../tree/context.js';
import { verbOf } from '../tree/request.js';
import { followAddress } from '../tree/resolve.js';

/** Their messages are about the request or the CSE, not about the target. */
const NOT_OF_THE_TARGET: readonly number[] = [Status.badRequest, Status.notImplemented];

/** What a discovery gives a stranger where the resource does exist. */
function nothingFound({ request }: Call): ResponsePrimitive {
  const pc = request.rcn === ResultContent.childReferences ? { 'm2m:rrl': { rrf: [] } } : { 'm2m:uril': [] };
  return { rsc: Status.ok, pc, cnst: ContentStatus.full };
}

async function retell(context: Context, address: Address, error: OneM2MError): Promise<ResponsePrimitive> {
  const { request } = context;
  const { resource, missing } = await followAddress(context, address);
  if (!resource || resource.path === '') throw error;
  if (await isStrangerTo(context, resource)) {
    if (verbOf(request) !== 'discover' || request.pc?.['m2m:atrl']) throw plainDenial(context);
    // Throws for faulty criteria, as it does where the resource exists.
    compileMatcher(context, request.fc ?? {});
    return nothingFound(context);
  }
  if (missing !== undefined || NOT_OF_THE_TARGET.includes(error.status)) throw error;
  if (!(await isHiddenFromAsker(context, resource))) throw error;
  const [name = ''] = Object.entries(Status).find(([, status]) => status === error.status) ?? [];
  const kind = name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  throw new OneM2MError(error.status, `${kind}; the cause is shown only to those who may retrieve ${request.to}`);
}

/** Throws the error, or one that tells less. */
export async function withDiscretion(call: Call, address: Address, error: unknown): Promise<ResponsePrimitive> {
  const isAnswer = error instanceof OneM2MError && error.status !== Status.internalServerError;
  // A stranger's discovery is empty, also where it is denied at `la` or `ol`.
  const isPlainAlready = error instanceof AccessDenied && verbOf(call.request) !== 'discover';
  if (!isFromTenant(call) || !isAnswer || isPlainAlready) throw error;
  return reading(call, (context) => retell(context, address, error));
}
