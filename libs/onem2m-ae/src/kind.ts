/** What the model says of a resource's kind, for the client's requests. */
import {
  badRequest,
  type Content,
  declareSpecialization,
  type FlexContainer,
  fromText,
  Operation,
  quote,
  type RequestPrimitive,
  type Resource,
  type ResourceRoot,
  ResourceType,
  type Specialization,
  type Specialized,
  standardModel,
} from '#core';

/** A root element, or a flexContainer of the user's own. */
export type Kind = string | Specialization;

type FlexRoot = { [R in ResourceRoot]: Resource<R> extends { cnd: string } ? R : never }[ResourceRoot];

/** A built-in flexContainer's root element, such as `cod:brigs`, or a specialization of your own. */
export type FlexKind = FlexRoot | Specialization;

/** A whole flexContainer of that kind. */
export type Flex<K extends FlexKind> = K extends Specialization ? Specialized<K> : Resource<K & ResourceRoot>;

/** Its custom attributes. */
export type FlexValues<K extends FlexKind> = Omit<Flex<K>, keyof FlexContainer>;

/** What they were at one time. */
export type FlexInstance<K extends FlexKind> = FlexValues<K> &
  Pick<FlexContainer, 'rn' | 'ri' | 'ty' | 'ct' | 'st' | 'lbl'>;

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
