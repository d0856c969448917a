import { type AccessControlPolicy, badRequest } from '#core';
import { compileRanges } from '../access/contexts.js';
import type { WriteContext } from '../pipeline/context.js';
import type { Behaviour, Draft } from './behaviour.js';

/** TS-0004 7.4.2.2.1 */
function check(_context: WriteContext, { attributes: { pv, pvs } }: Draft<AccessControlPolicy>): void {
  if (!pvs.acr?.length) throw badRequest('pvs (selfPrivileges) needs at least one rule in acr');
  for (const { acco = [] } of [...(pv.acr ?? []), ...pvs.acr]) {
    for (const { acip } of acco) if (acip) compileRanges(acip);
  }
}

export const accessControlPolicy: Behaviour<AccessControlPolicy> = { beforeCreate: check, beforeUpdate: check };
