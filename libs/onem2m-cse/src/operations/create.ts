import { randomBytes } from 'node:crypto';
import {
  badRequest,
  type Content,
  formatTimestamp,
  isStandardType,
  notImplemented,
  OneM2MError,
  quote,
  type ResourceDeclaration,
  ResourceType,
  Status,
  validateAttributes,
  withArticle,
} from '#core';
import type { Attributes, StoredResource } from '#store';
import { authorizeAttributes } from '../access/authorize.js';
import { checkConsultationLinks } from '../access/consultation-links.js';
import { checkPolicyLinks } from '../access/policies.js';
import { isFromTenant, requireDirectPeer } from '../access/proof.js';
import { answerAbout } from '../tree/after-call.js';
import type { Draft, Outcome } from '../tree/behaviour.js';
import { addResource } from '../tree/changes.js';
import { remembered, type WriteContext } from '../tree/context.js';
import { inheritedPolicies } from '../tree/era.js';
import { uniqueId } from '../tree/ids.js';
import { addressOf, pathBelow, virtualChildOf } from '../tree/resolve.js';
import { bodyOf, grantedExpiry, namesIn } from './body.js';
import { resultOfWrite } from './result.js';

/** Within what every store can index. */
const LONGEST_PATH = 2000;

function creatable(context: WriteContext, ty: number, parent: StoredResource): readonly ResourceDeclaration[] {
  const { model } = context.cse;
  const declarations = model.ofType(ty);
  const [first] = declarations;
  if (!first) {
    throw isStandardType(ty)
      ? notImplemented(`resource type ${ty}`)
      : badRequest(`ty ${ty} is not a resource type; this CSE has ${model.types.join(', ')}`);
  }
  if (!first.creatable)
    throw new OneM2MError(Status.operationNotAllowed, `only the CSE creates ${withArticle(first.long)}`);
  const above = model.declarationLike(parent);
  if (!above?.children.includes(ty)) {
    throw new OneM2MError(
      ty === ResourceType.subscription ? Status.targetNotSubscribable : Status.invalidChildResourceType,
      `${withArticle(above?.long ?? 'resource')} cannot have ${withArticle(first.long)} (ty ${ty}) as its child; it takes ty ${above?.children.join(', ') || 'none'}`,
    );
  }
  return declarations;
}

async function checkNameIsFree(context: WriteContext, parent: StoredResource, name: string): Promise<void> {
  if (virtualChildOf(context.cse, parent, name)) {
    throw new OneM2MError(Status.conflict, `rn ${quote(name)} is the name of a virtual child here; choose another`);
  }
  if (await context.store.at(pathBelow(parent, name))) {
    const message = `${parent.attributes.rn} has a child named ${quote(name)}; choose another rn, or leave it out`;
    throw new OneM2MError(Status.conflict, message);
  }
}

/** A registration that is named after its ID gets another name where a neighbour has taken that one. */
async function withUnclaimedName(
  context: WriteContext,
  parent: StoredResource,
  given: Content,
  id: string,
): Promise<Content> {
  const isTaken = isFromTenant(context) && (given.rn ?? id) === id && (await context.store.at(pathBelow(parent, id)));
  return isTaken ? { ...given, rn: `${id}-${randomBytes(6).toString('hex')}` } : given;
}

function checkPlace({ cse: { settings } }: WriteContext, path: string): void {
  if (path.length > LONGEST_PATH) {
    throw badRequest(`the new resource's address would be longer than ${LONGEST_PATH} characters; use shorter names`);
  }
  // Each level takes at least two characters, which spares most requests the count.
  if (path.length > 2 * settings.maxDepth && path.split('/').length > settings.maxDepth) {
    throw badRequest(`the resource tree may be ${settings.maxDepth} levels deep (--max-depth); create this higher up`);
  }
}

/** A new resource with the attributes that every type has (TS-0004 7.3.3.5). */
export function newDraft(
  context: WriteContext,
  declaration: ResourceDeclaration,
  parent: StoredResource,
  given: Content,
  identity?: { id: string; owner: string },
): Draft {
  // The ID is remembered because a verification request tells it to others before the work runs again.
  const ri =
    identity?.id ?? remembered(context, 'id', () => uniqueId(`${declaration.root.split(':')[1]?.toLowerCase()}-`));
  const time = formatTimestamp(context.now);
  const attributes: Attributes & Content = {
    rn: ri,
    ty: declaration.ty,
    ri,
    pi: parent.attributes.ri,
    ct: time,
    lt: time,
  };
  for (const name in given) if (given[name] !== null) attributes[name] = given[name];
  attributes.et = grantedExpiry(context, attributes.et, parent);
  if (declaration.fields.st) attributes.st = 0;
  const owner = identity?.owner ?? context.originator;
  return { root: declaration.root, path: pathBelow(parent, attributes.rn), owner, attributes };
}

export async function create(context: WriteContext, parent: StoredResource): Promise<Outcome> {
  const { cse, request } = context;
  const ty = request.ty ?? 0;
  const behaviour = cse.behaviours.get(ty);
  if (behaviour?.register) requireDirectPeer(context, true);
  const declarations = creatable(context, ty, parent);
  const grant = behaviour?.register
    ? 'whole'
    : await authorizeAttributes(context, parent, 'create', () => namesIn(request));

  const { declaration, attributes: given } = bodyOf(request, declarations);
  validateAttributes(declaration, 'create', given);
  if (given.cr !== undefined && given.cr !== null) {
    throw badRequest('cr (creator) cannot be chosen; send it as null, and the CSE fills in the originator');
  }
  const identity = await behaviour?.register?.(context, given);
  const named = identity ? await withUnclaimedName(context, parent, given, identity.id) : given;
  const draft = newDraft(context, declaration, parent, named, identity);
  const { attributes } = draft;
  checkPlace(context, draft.path);
  if (given.rn || behaviour?.register) await checkNameIsFree(context, parent, attributes.rn);
  if (given.cr === null) attributes.cr = request.fr;
  if (given.daci) await checkConsultationLinks(context, given.daci as string[]);
  if (attributes.acpi) await checkPolicyLinks(context, 'acpi', attributes.acpi);
  else if (declaration.fields.acpi) Object.assign(attributes, inheritedPolicies(request, parent));

  await behaviour?.beforeCreate?.(context, draft, parent);
  const resource = await addResource(context, draft, parent);
  return answerAbout(context, resource, (shown) => ({
    rsc: Status.created,
    pc: resultOfWrite(context, shown, { grant, given }),
    location: addressOf(cse, resource),
  }));
}
