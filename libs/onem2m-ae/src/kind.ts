/** What the model says of a resource's kind, for the client's requests. */
import {
  badRequest,
  type Content,
  type CreateAttributes,
  declareSpecialization,
  type FlexContainer,
  fromText,
  isRecord,
  type Notification,
  Operation,
  quote,
  type RequestPrimitive,
  type Resource,
  type ResourceRoot,
  ResourceType,
  type Specialization,
  type Specialized,
  type SpecializedCreate,
  type SpecializedUpdate,
  standardModel,
  type UpdateAttributes,
} from '#core/portable';
import { type WithDates, withTimestamps } from './dates.js';

/** A root element, or a flexContainer of the user's own. */
export type Kind = string | Specialization;

type FlexRoot = { [R in ResourceRoot]: Resource<R> extends { cnd: string } ? R : never }[ResourceRoot];

/** A built-in flexContainer's root element, such as `cod:brigs`, or a specialization of your own. */
export type FlexKind = FlexRoot | Specialization;

/** Any root element, or a specialization of your own. */
export type AnyKind = ResourceRoot | Specialization;

/** The texts that `values` allows in place of any text, and for a timestamp `Time` as well. */
type Refined<T, S extends Specialization, Time> = {
  [N in keyof T]: N extends keyof S['attributes'] ? Refine<T[N], S['attributes'][N], Time> : T[N];
};
type Refine<V, Definition, Time> = V extends string[]
  ? Refine<string, Definition, Time>[]
  : V extends string
    ? Definition extends { values: readonly (infer Allowed)[] }
      ? Allowed
      : Definition extends { type: 'timestamp' }
        ? V | Time
        : V
    : V;

export type ResourceOf<K extends AnyKind> = K extends Specialization
  ? Refined<Specialized<K>, K, never>
  : Resource<K & ResourceRoot>;
export type CreateOf<K extends AnyKind> = WithDates<
  K extends Specialization ? Refined<SpecializedCreate<K>, K, Date> : CreateAttributes<K & ResourceRoot>
>;
export type UpdateOf<K extends AnyKind> = WithDates<
  K extends Specialization ? Refined<SpecializedUpdate<K>, K, Date> : UpdateAttributes<K & ResourceRoot>
>;

/** A flexContainer's custom attributes. */
export type FlexValues<K extends FlexKind> = Omit<ResourceOf<K>, keyof FlexContainer>;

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
  const body = withTimestamps(attributes);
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

/** The resource of that kind which a notification carries, if any. With `nct` 2 it has only what changed. */
export function resourceIn<const K extends AnyKind>(kind: K, { nev }: Notification): ResourceOf<K> | undefined {
  const resource = nev?.rep?.[rootOf(kind)];
  return isRecord(resource) ? (typed(kind, resource) as ResourceOf<K>) : undefined;
}
