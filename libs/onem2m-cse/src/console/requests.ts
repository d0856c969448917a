/** The console's requests, which take the same pipeline as anyone's. */
import type { Answer } from '#console';
import { badRequest, canonicalOriginator, isRecord, Operation, type RequestPrimitive } from '#core';
import { refusals } from '../access/refusal.js';
import type { Cse } from '../cse.js';
import { uniqueId } from '../tree/ids.js';

const CHANGES: readonly unknown[] = [Operation.create, Operation.update, Operation.delete];

async function send(cse: Cse, request: RequestPrimitive): Promise<Answer> {
  const arrival = { binding: 'console', format: 'json', own: true } as const;
  const response = await cse.handle({ ...request, rqi: uniqueId('console-'), rvi: '4' }, arrival);
  return { response, refusal: refusals.get(response) };
}

/** The console may see everything here, so it reads as the CSE itself. */
export function retrieveAsCse(cse: Cse, resourceId: string): Promise<Answer> {
  return send(cse, { op: Operation.retrieve, to: resourceId, fr: cse.cseId });
}

/** A change has the rights of the originator that it names and no more: `--console` makes no admin. */
export function change(cse: Cse, { op, to, fr, ty, pc }: Record<string, unknown>): Promise<Answer> {
  if (!CHANGES.includes(op)) throw badRequest('op must be 1 (create), 3 (update) or 4 (delete)');
  if (typeof to !== 'string' || typeof fr !== 'string') throw badRequest('to and fr must be texts');
  if (ty !== undefined && typeof ty !== 'number') throw badRequest('ty must be a number');
  if (pc !== undefined && !isRecord(pc)) throw badRequest('pc must be an object');
  if (fr === '' || canonicalOriginator(fr, cse) === cse.cseId) {
    throw badRequest(`the console does not change resources as ${cse.cseId} itself; name an AE, or start with --admin`);
  }
  return send(cse, { op: op as Operation, to, fr, ...(ty !== undefined && { ty }), ...(pc && { pc }) });
}
