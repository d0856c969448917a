import {
  badRequest,
  type Content,
  formatTimestamp,
  OneM2MError,
  specializationNotLoaded,
  Status,
  validateAttributes,
  withArticle,
} from '#core';
import type { StoredResource } from '#store';
import { authorizeAttributes, authorizeRelinking } from '../access/authorize.js';
import { checkConsultationLinks } from '../access/consultation-links.js';
import { checkPolicyLinks } from '../access/policies.js';
import { askBeforeUpdate } from '../notifications/blocking-update.js';
import { answerAbout } from '../tree/after-call.js';
import type { Outcome } from '../tree/behaviour.js';
import { changeResource, draftOf } from '../tree/changes.js';
import type { WriteContext } from '../tree/context.js';
import { bodyOf, checkOutlivesChildren, grantedExpiry, namesIn } from './body.js';
import { resultOfWrite } from './result.js';
import { checkCondition } from './search.js';

export async function update(context: WriteContext, before: StoredResource): Promise<Outcome> {
  const { cse, request, store } = context;
  const declaration = cse.model.declarationOf(before);
  if (!declaration) throw specializationNotLoaded(before.root);
  if (Object.values(declaration.fields).every((field) => field.update === 'NP') || before.path === '') {
    throw new OneM2MError(Status.operationNotAllowed, `${withArticle(declaration.long)} cannot be updated`);
  }
  const names = namesIn(request);
  const relinks = names.includes('acpi');
  if (relinks || names.includes('cstn') || names.includes('daci')) await authorizeRelinking(context, before);
  // A condition tells about attributes beyond those changed.
  const touched = (): string[] => (request.fc ? [...names, ...Object.keys(before.attributes)] : names);
  const grant = relinks ? 'whole' : await authorizeAttributes(context, before, 'update', touched);
  if (request.fc) await checkCondition(context, before);

  const { attributes: changes } = bodyOf(request, [declaration]);
  validateAttributes(declaration, 'update', changes);
  // Other rights govern acpi than the rest, so it travels alone (TS-0004 7.3.3.4).
  if (relinks && Object.keys(changes).length > 1) throw badRequest('acpi must be the only attribute in its update');
  if (changes.daci) await checkConsultationLinks(context, changes.daci as string[]);
  if (changes.acpi) await checkPolicyLinks(context, 'acpi', changes.acpi as string[]);

  const draft = draftOf(before);
  const { attributes } = draft;
  for (const name in changes) {
    if (changes[name] === null) Reflect.deleteProperty(attributes, name);
    else (attributes as Content)[name] = changes[name];
  }
  if ('et' in changes) {
    attributes.et = grantedExpiry(context, attributes.et, await store.get(attributes.pi));
    await checkOutlivesChildren(context, before, attributes.et);
  }
  attributes.lt = formatTimestamp(context.now);
  if (attributes.st !== undefined) attributes.st++;

  await cse.behaviours.get(attributes.ty)?.beforeUpdate?.(context, draft, changes, before);
  await askBeforeUpdate(context, before, changes);
  const resource = await changeResource(context, draft, before, changes);
  return answerAbout(context, resource, (shown) => ({
    rsc: Status.updated,
    pc: resultOfWrite(context, shown, { grant, given: changes, before }),
  }));
}
