import { type AccessControlPolicy, badRequest, type Content, fieldOf, quote } from '#core';
import { compileRanges } from '../access/contexts.js';
import { holdLinkedNames, linksOf, takeName } from '../access/named-links.js';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import type { WriteContext } from '../tree/context.js';

/** A misspelt name would take a right away in silence. Rules that an update leaves alone are not judged again. */
function checkAttributeNames({ cse }: WriteContext, { pv, pvs }: Partial<AccessControlPolicy>): void {
  const names = [...(pv?.acr ?? []), ...(pvs?.acr ?? [])].flatMap(({ aca = [] }) => aca);
  const unknown = [...new Set(names)].find((name) => !cse.model.resources.some((each) => fieldOf(each, name)));
  if (unknown === undefined) return;
  throw badRequest(`aca holds ${quote(unknown)}, which no resource type here has; use short names, such as lbl`);
}

/** TS-0004 7.4.2.2.1 */
async function check(context: WriteContext, draft: Draft<AccessControlPolicy>, given: Content): Promise<void> {
  checkAttributeNames(context, given);
  const { pv, pvs } = draft.attributes;
  if (!pvs.acr?.length) throw badRequest('pvs (selfPrivileges) needs at least one rule in acr');
  for (const { acco = [] } of [...(pv.acr ?? []), ...pvs.acr]) {
    for (const { acip } of acco) if (acip) compileRanges(acip);
  }
  await holdLinkedNames(context, linksOf(draft));
}

export const accessControlPolicy: Behaviour<AccessControlPolicy> = {
  beforeCreate: (context, draft) => check(context, draft, draft.attributes),
  beforeUpdate: check,
  afterCreate: takeName,
};
