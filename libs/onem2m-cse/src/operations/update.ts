import {
  badRequest,
  type Content,
  formatTimestamp,
  isRecord,
  OneM2MError,
  type ResponsePrimitive,
  Status,
  validateAttributes,
} from '#core';
import { authorize, authorizeRelinking } from '../access/authorize.js';
import { checkPolicyLinks } from '../access/policies.js';
import { changeResource, draftOf } from '../pipeline/changes.js';
import type { WriteContext } from '../pipeline/context.js';
import type { StoredResource } from '../store/store.js';
import { bodyOf, grantedExpiry } from './body.js';
import { resultOf } from './result.js';

export async function update(context: WriteContext, before: StoredResource): Promise<ResponsePrimitive> {
  const { cse, request, store } = context;
  const declaration = cse.model.resource(before.root);
  if (!declaration || Object.values(declaration.fields).every((field) => field.update === 'NP') || before.path === '') {
    throw new OneM2MError(Status.operationNotAllowed, `a ${declaration?.long ?? before.root} cannot be updated`);
  }
  const sent = request.pc?.[before.root];
  const relinks = isRecord(sent) && 'acpi' in sent;
  await (relinks ? authorizeRelinking(context, before) : authorize(context, before, 'update'));

  const { attributes: changes } = bodyOf(request, [declaration]);
  validateAttributes(declaration, 'update', changes);
  // Other rights govern acpi than the rest, so it travels alone (TS-0004 7.3.3.4).
  if (relinks && Object.keys(changes).length > 1) throw badRequest('acpi must be the only attribute in its update');
  if (changes.acpi) await checkPolicyLinks(context, 'acpi', changes.acpi as string[]);

  const draft = draftOf(before);
  const { attributes } = draft;
  for (const name in changes) {
    if (changes[name] === null) Reflect.deleteProperty(attributes, name);
    else (attributes as Content)[name] = changes[name];
  }
  if ('et' in changes) attributes.et = grantedExpiry(context, attributes.et, await store.get(attributes.pi));
  attributes.lt = formatTimestamp(context.now);
  if (attributes.st !== undefined) attributes.st++;

  await cse.behaviours.get(attributes.ty)?.beforeUpdate?.(context, draft, changes, before);
  const resource = await changeResource(context, draft, before);
  return { rsc: Status.updated, pc: resultOf(context, resource) };
}
