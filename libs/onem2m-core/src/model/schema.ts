/** The vocabulary in which resource types and messages are declared. */

export type ValueType =
  | {
      readonly kind: 'string';
      readonly test?: (text: string) => boolean;
      readonly expected?: string;
      /** A whole number is right too. */
      readonly orInteger?: boolean;
    }
  | {
      readonly kind: 'integer';
      readonly min?: number;
      readonly max?: number;
      /** An enumeration's values and their meanings. */
      readonly values?: Readonly<Record<number, string>>;
    }
  | { readonly kind: 'number'; readonly min?: number; readonly max?: number }
  | { readonly kind: 'boolean' }
  /** An array that XML writes as one space-separated element. */
  | { readonly kind: 'list'; readonly of: ValueType; readonly min: number }
  /** An array that XML writes as one element for each item. */
  | { readonly kind: 'repeated'; readonly of: ValueType }
  | Struct
  /** A nested body with a root element of its own, such as `pc`. */
  | { readonly kind: 'content' }
  /** The user's own data, kept as sent. */
  | { readonly kind: 'any' };

export interface Field {
  readonly long: string;
  readonly type: ValueType;
  /** Always present in a whole value. */
  readonly required?: boolean;
  /** Where XML puts the field, when not in a child element. */
  readonly xml?: 'attribute' | 'text';
}

export interface Struct<F extends Field = Field> {
  readonly kind: 'struct';
  /** The name of the generated TypeScript type. */
  readonly name: string;
  /** By short name, in XML order. */
  readonly fields: Readonly<Record<string, F>>;
  /** Short names that the standard defines here and the CSE does not act on: they get 5001. */
  readonly unsupported: readonly string[];
  /** What is wrong with a value whose members are each right, if anything. */
  readonly fault?: (members: Record<string, unknown>) => string | undefined;
}

/** Mandatory, optional or not permitted in a request, as the tables of TS-0004 7.4 put it. */
export type Optionality = 'M' | 'O' | 'NP';

export interface Attribute extends Field {
  readonly create: Optionality;
  readonly update: Exclude<Optionality, 'M'>;
  /** It is always there, and null in an update gives it its default again. */
  readonly resets?: true;
}

export interface ResourceDeclaration extends Struct<Attribute> {
  readonly ty: number;
  /** The standard's name for the type or specialization: `contentInstance`. */
  readonly long: string;
  /** The root element with its prefix: `m2m:cin`. Specializations share `ty` and differ here. */
  readonly root: string;
  /** The XML namespace of a prefix other than `m2m`. */
  readonly namespace?: string;
  /** The `mgd` or `cnd` of a specialization. */
  readonly specialization?: string | number;
  /** The resource types that may be its children. */
  readonly children: readonly number[];
  /** False for types that only the CSE makes. */
  readonly creatable: boolean;
}

export function list(of: ValueType, min = 0): ValueType {
  return { kind: 'list', of, min };
}

export function repeated(of: ValueType): ValueType {
  return { kind: 'repeated', of };
}

export function enumeration(values: Record<number, string>): ValueType {
  return { kind: 'integer', values };
}

export function struct(name: string, fields: Record<string, Field>, unsupported: string[] = []): Struct {
  return { kind: 'struct', name, fields, unsupported };
}

export function optional(long: string, type: ValueType): Field {
  return { long, type };
}

export function required(long: string, type: ValueType): Field {
  return { long, type, required: true };
}

export function attribute(long: string, type: ValueType, create: Optionality, update: 'O' | 'NP'): Attribute {
  return { long, type, create, update, required: create === 'M' };
}

/** An attribute that the CSE fills in when the request leaves it out. */
export function defaulted(long: string, type: ValueType, update: 'O' | 'NP'): Attribute {
  return { long, type, create: 'O', update, required: true };
}

/** An attribute that the CSE alone sets, and that is always there. */
export function assigned(long: string, type: ValueType): Attribute {
  return { long, type, create: 'NP', update: 'NP', required: true };
}

export function declareResource(
  declaration: Omit<ResourceDeclaration, 'kind' | 'creatable'> & { creatable?: boolean },
): ResourceDeclaration {
  const unsupported = declaration.unsupported.filter((name) => !(name in declaration.fields));
  return { kind: 'struct', creatable: true, ...declaration, unsupported };
}

/** Builds the fields when they are first read, since a process uses few of the hundreds of specializations. */
export function withLazyFields(
  declaration: Omit<ResourceDeclaration, 'fields'>,
  build: () => ResourceDeclaration['fields'],
): ResourceDeclaration {
  let fields: ResourceDeclaration['fields'] | undefined;
  return {
    ...declaration,
    get fields() {
      return (fields ??= build());
    },
  };
}

/** Looks a name from the wire up without reaching `Object.prototype`. */
export function fieldOf<F extends Field>(type: Struct<F>, name: string): F | undefined {
  return Object.hasOwn(type.fields, name) ? type.fields[name] : undefined;
}
