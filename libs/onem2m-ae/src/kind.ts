/** What the model says of a resource's kind, for the client's requests. */
import {
  badRequest,
  type Content,
  declareSpecialization,
  fromText,
  Operation,
  quote,
  type RequestPrimitive,
  ResourceType,
  type Specialization,
  standardModel,
} from '#core';

/** A root element, or a flexContainer of the user's own. */
export type Kind = string | Specialization;

export function rootOf(kind: Kind): string {
  return typeof kind === 'string' ? kind : kind.root;
}

export function creation(kind: Kind, to: string, attributes: object): RequestPrimitive {
  const declaration = typeof kind === 'string' ? standardModel.resource(kind) : declareSpecialization(kind);
  if (!declaration) {
    throw badRequest(`${quote(kind)} is not a built-in root element; for a flexContainer, pass its specialization`);
  }
  const { ty, root, specialization } = declaration;
  const body: Content = { ...attributes };
  if (specialization !== undefined) body[ty === ResourceType.mgmtObj ? 'mgd' : 'cnd'] ??= specialization;
  return { op: Operation.create, to, ty, pc: { [root]: body } };
}

/** XML brings the attributes that the built-in model lacks as text. */
export function typed(kind: Kind, resource: Content): Content {
  if (typeof kind === 'string') return resource;
  const result = { ...resource };
  for (const [name, { type }] of Object.entries(declareSpecialization(kind).fields)) {
    const value = result[name];
    if (typeof value === 'string') result[name] = fromText(type, value);
  }
  return result;
}
