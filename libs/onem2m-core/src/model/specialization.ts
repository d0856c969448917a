/** flexContainer specializations as data: the form of a `--specializations` file, and of the SDK's typed calls. */
import { nearest } from '../nearest.js';
import { isRecord } from '../primitives.js';
import { badRequest, notImplemented, OneM2MError, quote, Status } from '../status.js';
import { ResourceType } from './resource-type.js';
import { anyFlexContainer, flexContainer, isSameDefinition } from './resources/flex-container.js';
import {
  type Attribute,
  attribute,
  list,
  optional,
  required,
  type ResourceDeclaration,
  struct,
  type ValueType,
} from './schema.js';
import type { FlexContainer } from './types.generated.js';
import { validateValue } from './validate.js';
import { boolean, content, decimal, duration, integer, text, textThat, timestamp, token } from './values.js';

interface Values {
  string: string;
  integer: number;
  number: number;
  boolean: boolean;
  timestamp: string;
  duration: string;
}

/** One custom attribute of a flexContainer. */
export interface AttributeDefinition {
  /** The long name. */
  readonly name?: string;
  readonly type: keyof Values;
  /** The value is a list of the type. */
  readonly list?: boolean;
  /** A create must have it, and no update can remove it. */
  readonly required?: boolean;
  /** No update can change it. */
  readonly fixed?: boolean;
  readonly min?: number;
  readonly max?: number;
  /** The only texts that a string may be. */
  readonly values?: readonly string[];
}

/** A specialization of flexContainer. */
export interface Specialization {
  /** The root element, with a prefix: `acme:meter`. */
  readonly root: string;
  /** The long name. */
  readonly name?: string;
  /** The containerDefinition that its resources carry. */
  readonly cnd: string;
  /** The XML namespace of the prefix, if not `urn:onem2m:` and the prefix. */
  readonly namespace?: string;
  /** By short name, in XML order. */
  readonly attributes?: Readonly<Record<string, AttributeDefinition>>;
}

type ValueOf<A> = A extends AttributeDefinition
  ? A extends { list: true }
    ? Values[A['type']][]
    : Values[A['type']]
  : never;
type Having<S extends Specialization, Rule> = {
  [K in keyof S['attributes']]: S['attributes'][K] extends Rule ? K : never;
}[keyof S['attributes']];
type Custom<S extends Specialization> = { -readonly [K in keyof S['attributes']]: ValueOf<S['attributes'][K]> };
type Mandatory<S extends Specialization> = Pick<Custom<S>, Having<S, { required: true }>>;
type Nullable<T> = { [K in keyof T]?: T[K] | null };
type Updatable = 'lbl' | 'acpi' | 'daci' | 'et' | 'cstn' | 'or' | 'nl' | 'fcied' | 'mni' | 'mbs' | 'mia';

/** A whole resource of the specialization. */
export type Specialized<S extends Specialization> = FlexContainer & Mandatory<S> & Partial<Custom<S>>;
export type SpecializedCreate<S extends Specialization> = Mandatory<S> &
  Nullable<Custom<S> & Pick<FlexContainer, Updatable | 'rn' | 'cr'>>;
export type SpecializedUpdate<S extends Specialization> = Nullable<
  Omit<Custom<S>, Having<S, { fixed: true }>> & Pick<FlexContainer, Updatable>
>;

const TYPES: Record<keyof Values, ValueType> = { string: text, integer, number: decimal, boolean, timestamp, duration };

function oneOf(values: readonly string[]): ValueType {
  return textThat((value) => values.includes(value), `one of ${values.map(quote).join(', ')}`);
}

function declareAttribute(short: string, definition: AttributeDefinition): Attribute {
  const { name = short, type, min, max, values } = definition;
  let item = values ? oneOf(values) : type === 'string' && definition.list ? token : TYPES[type];
  if (type === 'integer' || type === 'number') item = { kind: type, min, max };
  const whole = definition.list ? list(item) : item;
  return attribute(name, whole, definition.required ? 'M' : 'O', definition.fixed ? 'NP' : 'O');
}

export function declareAttributes(definitions: NonNullable<Specialization['attributes']>): Record<string, Attribute> {
  return Object.fromEntries(Object.entries(definitions).map(([short, each]) => [short, declareAttribute(short, each)]));
}

export function declareSpecialization(specialization: Specialization): ResourceDeclaration {
  const { root, name = root.slice(root.indexOf(':') + 1), cnd, namespace, attributes = {} } = specialization;
  return flexContainer({ root, long: name, cnd, namespace }, declareAttributes(attributes));
}

const rootName = textThat(
  (value) => /^(?!xml|m2m:)[a-z]\w*:[a-z]\w*$/i.test(value),
  'a prefix of your own and a name, such as "acme:meter"',
);
const specializationShape = struct('Specialization', {
  root: required('the root element', rootName),
  name: optional('long name', token),
  cnd: required('containerDefinition', token),
  namespace: optional(
    'XML namespace',
    textThat((value) => /^[a-z][\w+.-]*:[^\s<>"&]+$/i.test(value), 'a URI such as "https://example.com/xml"'),
  ),
  attributes: optional('custom attributes', content),
});
const attributeShape = struct('AttributeDefinition', {
  name: optional('long name', token),
  type: required(Object.keys(TYPES).join(', '), oneOf(Object.keys(TYPES))),
  list: optional('is a list', boolean),
  required: optional('is mandatory', boolean),
  fixed: optional('cannot be updated', boolean),
  min: optional('minimum', decimal),
  max: optional('maximum', decimal),
  values: optional('allowed texts', list(text, 1)),
});

function checkAttribute(short: string, value: unknown, where: string): void {
  if (!/^(?!xml)[a-z]\w*$/i.test(short)) {
    throw badRequest(`${where} needs a name of letters, digits and _ that starts with a letter, and not with xml`);
  }
  // `in` also keeps out the names that every object has.
  if (short in anyFlexContainer.fields || anyFlexContainer.unsupported.includes(short) || short === 'ch') {
    throw badRequest(`${where} has a name that is reserved in every flexContainer; choose another`);
  }
  validateValue(attributeShape, value, where);
  const { type, min, max, values, list: isList } = value as AttributeDefinition;
  if ((min ?? max) !== undefined && type !== 'integer' && type !== 'number') {
    throw badRequest(`${where} has min or max, which go with the types integer and number only`);
  }
  if ((min ?? -Infinity) > (max ?? Infinity)) throw badRequest(`${where} has a min above its max; swap them`);
  if (values && type !== 'string') throw badRequest(`${where} has values, which go with the type string only`);
  if (values && isList) validateValue(list(token), values, `${where}.values`);
}

/** Throws an error that names the fault and its place, unless the value is a specialization. */
export function checkSpecialization(value: unknown, where: string): asserts value is Specialization {
  validateValue(specializationShape, value, where);
  const { root, attributes = {} } = value as Specialization;
  for (const [short, each] of Object.entries(attributes)) checkAttribute(short, each, `${root}.${short}`);
}

export function specializationNotLoaded(root: string, likeliest?: string): OneM2MError {
  const cure = `load it with --specializations FILE${likeliest ? `, or use the nearest that it has, ${likeliest}` : ''}`;
  const message = `this CSE has no flexContainer specialization ${quote(root)}; ${cure}`;
  return new OneM2MError(Status.specializationSchemaNotFound, message);
}

/** Why a create's body fits none of its type's specializations, where there is more to say than "wrong root". */
export function unknownSpecialization(
  known: readonly ResourceDeclaration[],
  root: string,
  attributes: unknown,
): OneM2MError | undefined {
  if (known.length < 2 || !isRecord(attributes)) return undefined;
  const isFlex = known[0]?.ty === ResourceType.flexContainer;
  const named = isFlex ? attributes.cnd : attributes.mgd;
  if (typeof named !== 'string' && typeof named !== 'number') return undefined;
  const meant = known.find(({ specialization }) => isSameDefinition(String(specialization), String(named)));
  if (meant) return badRequest(`the root element for ${quote(named)} is ${meant.root}, not ${quote(root)}`);
  // TS-0004 7.4.37.2.1
  if (isFlex) return specializationNotLoaded(root, nearest(root, known, (each) => [each.root, each.long])?.root);
  return notImplemented(`the mgmtObj ${quote(root)} (mgd ${quote(named)})`);
}

/** For a create's body whose root is known and whose `cnd` names no schema here (TS-0004 7.4.37.2.1). */
export function unknownDefinition(
  known: readonly ResourceDeclaration[],
  { ty, root, specialization }: ResourceDeclaration,
  { cnd }: Record<string, unknown>,
): OneM2MError | undefined {
  if (ty !== ResourceType.flexContainer || specialization === undefined || typeof cnd !== 'string') return undefined;
  if (known.length < 2 || known.some((each) => isSameDefinition(String(each.specialization), cnd))) return undefined;
  const message = `this CSE has no schema for the cnd ${quote(cnd)}; that of ${root} is ${quote(specialization)}`;
  return new OneM2MError(Status.specializationSchemaNotFound, message);
}
