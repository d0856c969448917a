/** Whether one access control rule applies to one request (TS-0003 7.1.5). */
import { type AccessControlRule, Permission, toText } from '#core';
import type { StoredResource } from '#store';
import type { Context } from '../tree/context.js';
import type { Verb } from '../tree/request.js';
import { holdsInContext } from './contexts.js';

/** The part of a rule that keeps it from applying. */
export type Obstacle = 'acor' | 'acop' | 'acod' | 'acco' | 'acaf' | 'aca';

function coversObject({ acod }: AccessControlRule, context: Context, verb: Verb, target: StoredResource): boolean {
  if (!acod?.length) return true;
  const { ty: type, cnd, mgd } = target.attributes as { ty: number; cnd?: string; mgd?: number };
  return acod.some(
    ({ ty = type, spty, chty }) =>
      ty === type &&
      (spty === undefined || toText(spty) === String(cnd ?? mgd)) &&
      (verb !== 'create' || chty.includes(context.request.ty ?? 0)),
  );
}

/** Looks at everything but whom the rule names and which attributes it covers. */
export function obstacleOf(
  context: Context,
  rule: AccessControlRule,
  verb: Verb,
  target: StoredResource,
): Obstacle | undefined {
  if ((rule.acop & Permission[verb]) === 0) return 'acop';
  if (!coversObject(rule, context, verb, target)) return 'acod';
  if (rule.acaf && !(context.cse.settings.credentials && context.arrival.identity)) return 'acaf';
  if (rule.acco?.length && !holdsInContext(context, rule.acco)) return 'acco';
  return undefined;
}
