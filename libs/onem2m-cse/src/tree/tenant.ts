import { cseIdOf } from '#core';
import type { Arrival } from '#runtime';
import type { Cse } from '../cse.js';

/**
 * Whose share and quota a request uses. A CSE can make up originators, so all for whom it speaks count as that CSE.
 * The registrar speaks for everyone else, and its own AEs count one by one.
 */
export function tenantOf(from: { cse: Cse; originator: string; arrival?: Pick<Arrival, 'identity'> }): string {
  const { cse, originator, arrival } = from;
  if (arrival?.identity !== undefined && arrival.identity !== cse.registrarId) return arrival.identity;
  const source = cseIdOf(originator);
  return source === '' || source === cse.cseId || source === cse.registrarId ? originator : source;
}
