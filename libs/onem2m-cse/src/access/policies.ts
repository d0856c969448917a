import { type AccessControlPolicy, badRequest, cseIdOf, isAnnouncedType, quote } from '#core';
import type { StoredResource } from '#store';
import type { Context, WriteContext } from '../tree/context.js';
import { lookUp } from '../tree/resolve.js';
import { copyIdOf, isPolicyType } from './announced.js';
import { holdLinkedNames } from './named-links.js';
import { checkRemoteLinks, isRemoteLink, remotePolicy } from './remote-policies.js';

/** The name of the policy that a CSE makes for its own CSEBase. */
export const DEFAULT_POLICY = 'default_acp';

export type Policy = StoredResource<AccessControlPolicy>;

/** The policies behind a list of links. One that was deleted is left out, and one elsewhere counts by its copy if it has one. */
export async function linkedPolicies(context: Context, links: readonly string[] = []): Promise<Policy[]> {
  const policies: Policy[] = [];
  for (const link of links) {
    const resource = (await lookUp(context, link)) ?? (await context.store.get(copyIdOf(link)));
    if (isPolicyType(resource?.attributes.ty)) policies.push(resource as Policy);
    else if (isRemoteLink(context.cse, link)) policies.push(remotePolicy(context, link));
  }
  return policies;
}

/** A copy keeps its original's links. Each gives rights here once that policy is announced too. */
function isLinkOfCopy({ cse, request, originator }: Context, link: string): boolean {
  const [root = ''] = Object.keys(request.pc ?? {});
  return cseIdOf(link) === originator && isAnnouncedType(cse.model.resource(root)?.ty ?? 0);
}

export async function checkPolicyLinks(
  context: WriteContext,
  attribute: string,
  links: readonly string[],
): Promise<void> {
  for (const link of links) {
    if ((await linkedPolicies(context, [link])).length === 0) {
      throw badRequest(`${attribute} names ${quote(link)}, which is no accessControlPolicy here; create that first`);
    }
  }
  checkRemoteLinks(
    context,
    attribute,
    links.filter((link) => isRemoteLink(context.cse, link) && !isLinkOfCopy(context, link)),
  );
  await holdLinkedNames(context, links);
}
