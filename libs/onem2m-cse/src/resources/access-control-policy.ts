import { type AccessControlPolicy, badRequest } from '#core';
import { compileRanges } from '../access/contexts.js';
import { holdLinkedNames, linksOf, takeName } from '../access/named-links.js';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import type { WriteContext } from '../tree/context.js';

/** TS-0004 7.4.2.2.1 */
async function check(context: WriteContext, draft: Draft<AccessControlPolicy>): Promise<void> {
  const { pv, pvs } = draft.attributes;
  if (!pvs.acr?.length) throw badRequest('pvs (selfPrivileges) needs at least one rule in acr');
  for (const { acco = [] } of [...(pv.acr ?? []), ...pvs.acr]) {
    for (const { acip } of acco) if (acip) compileRanges(acip);
  }
  await holdLinkedNames(context, linksOf(draft));
}

export const accessControlPolicy: Behaviour<AccessControlPolicy> = {
  beforeCreate: check,
  beforeUpdate: check,
  afterCreate: takeName,
};
