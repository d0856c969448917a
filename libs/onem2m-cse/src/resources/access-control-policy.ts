import { type AccessControlPolicy, badRequest } from '#core';
import type { WriteContext } from '../pipeline/context.js';
import type { Behaviour, Draft } from './behaviour.js';

/** TS-0004 7.4.2.2.1 */
function check(_context: WriteContext, { attributes }: Draft<AccessControlPolicy>): void {
  if (!attributes.pvs.acr?.length) throw badRequest('pvs (selfPrivileges) needs at least one rule in acr');
}

export const accessControlPolicy: Behaviour<AccessControlPolicy> = { beforeCreate: check, beforeUpdate: check };
