/**
 * An action's request names in its ID the actions that led to it. That ID survives forwarding and fan-out, so a
 * loop is seen also when it runs through a group or another CSE.
 */
import type { Cse } from '../cse.js';
import { uniqueId } from '../tree/ids.js';
import { digest } from '../tree/queue-index.js';

export const LONGEST_CHAIN = 16;

const CHAIN = /action-\w+((?:\.[\w-]{6})+)/;

export function markOf({ cseId }: Cse, actionId: string): string {
  return digest(`${cseId}/${actionId}`).slice(0, 6);
}

export function requestIdWith(causes: readonly string[]): string {
  return [uniqueId('action-'), ...causes].join('.');
}

export function causesIn(requestId = ''): string[] {
  return CHAIN.exec(requestId)?.[1]?.slice(1).split('.', LONGEST_CHAIN) ?? [];
}

/** Why a run with these causes must not take place, if so. */
export function loopIn(cse: Cse, actionId: string, causes: readonly string[]): string | undefined {
  if (causes.includes(markOf(cse, actionId))) {
    const others = causes.length - causes.indexOf(markOf(cse, actionId)) - 1;
    const path = others === 0 ? 'directly' : `through ${others} other ${others === 1 ? 'action' : 'actions'}`;
    return `a loop was stopped: this action's request triggered it again, ${path}; narrow evc so that it does not`;
  }
  return causes.length >= LONGEST_CHAIN ? `a chain of more than ${LONGEST_CHAIN} actions was stopped` : undefined;
}
