import { isRecord } from '../primitives.js';
import { badRequest, notImplemented, quote } from '../status.js';
import { type Field, fieldOf, type ResourceDeclaration, type Struct, type ValueType } from './schema.js';

function describeRange({ min, max }: { min?: number; max?: number }): string {
  if (max === undefined) return min === undefined ? '' : ` of ${min} or more`;
  return min === undefined ? ` of ${max} or less` : ` from ${min} to ${max}`;
}

/** What a right value of the type looks like, in words. */
function describeType(type: ValueType): string {
  switch (type.kind) {
    case 'string':
      return type.expected ?? 'a string';
    case 'integer':
      if (type.values) {
        const choices = Object.entries(type.values).map(([value, meaning]) => `${value} (${meaning})`);
        return `${choices.length > 1 ? 'one of ' : ''}${choices.join(', ')}`;
      }
      return `a whole number${describeRange(type)}`;
    case 'number':
      return `a number${describeRange(type)}`;
    case 'boolean':
      return 'true or false';
    case 'list':
      return `${type.min > 0 ? 'a non-empty' : 'a'} list, each item ${describeType(type.of)}`;
    case 'repeated':
      return `a list, each item ${describeType(type.of)}`;
    case 'struct':
      return `an object with ${Object.keys(type.fields).join(', ')}`;
    case 'content':
      return 'an object';
    case 'any':
      return 'any value but null';
  }
}

function fits(type: ValueType, value: unknown): boolean {
  switch (type.kind) {
    case 'string':
      if (typeof value === 'string') return type.test?.(value) ?? true;
      return type.orInteger === true && Number.isSafeInteger(value);
    case 'integer':
      if (typeof value !== 'number' || !Number.isSafeInteger(value)) return false;
      return type.values ? value in type.values : value >= (type.min ?? value) && value <= (type.max ?? value);
    case 'number':
      if (typeof value !== 'number' || !Number.isFinite(value)) return false;
      return value >= (type.min ?? value) && value <= (type.max ?? value);
    case 'boolean':
      return typeof value === 'boolean';
    case 'list':
      return Array.isArray(value) && value.length >= type.min;
    case 'repeated':
      return Array.isArray(value);
    case 'struct':
    case 'content':
      return isRecord(value);
    case 'any':
      return value !== null;
  }
}

function knownField<F extends Field>(type: Struct<F>, name: string, owner: string): F {
  const field = fieldOf(type, name);
  if (field) return field;
  if (type.unsupported.includes(name)) throw notImplemented(`${quote(name)} in ${owner}`);
  const short = Object.keys(type.fields).find((key) => type.fields[key]?.long === name);
  const hint = short ? `use its short name, ${short}` : `it has ${Object.keys(type.fields).join(', ')}`;
  throw badRequest(`${owner} has no ${quote(name)}; ${hint}`);
}

/** Finds a type's fields of some kind once, since most types have many fields and require few. */
function fieldsWhere<F extends Field>(test: (field: F) => boolean): (type: Struct<F>) => readonly [string, F][] {
  const byType = new WeakMap<Struct<F>, [string, F][]>();
  return (type) => {
    let found = byType.get(type);
    if (!found) byType.set(type, (found = Object.entries(type.fields).filter(([, field]) => test(field))));
    return found;
  };
}

const requiredFields = fieldsWhere((field) => field.required === true);
const mandatoryAtCreation = fieldsWhere<ResourceDeclaration['fields'][string]>((field) => field.create === 'M');

/** Throws a `OneM2MError` that names `where`, the fault and the right form, unless the value is of the type. */
export function validateValue(type: ValueType, value: unknown, where: string): void {
  if (!fits(type, value)) throw badRequest(`${where} must be ${describeType(type)}, not ${quote(value)}`);
  if (type.kind === 'list' || type.kind === 'repeated') {
    (value as unknown[]).forEach((item, i) => {
      validateValue(type.of, item, `${where}[${i}]`);
    });
  } else if (type.kind === 'struct') {
    const members = value as Record<string, unknown>;
    for (const name in members) {
      if (members[name] === undefined) continue;
      validateValue(knownField(type, name, where).type, members[name], `${where}.${name}`);
    }
    for (const [name, field] of requiredFields(type)) {
      if (members[name] === undefined) throw badRequest(`${where} needs ${name} (${field.long})`);
    }
    const fault = type.fault?.(members);
    if (fault) throw badRequest(`in ${where}, ${fault}`);
  }
}

/** Checks the attributes of a create or update against the type's table (TS-0004 7.3.3.3, 7.3.3.4). */
export function validateAttributes(
  declaration: ResourceDeclaration,
  operation: 'create' | 'update',
  attributes: Record<string, unknown>,
): void {
  const { root } = declaration;
  for (const name in attributes) {
    const field = knownField(declaration, name, root);
    const where = `${name} (${field.long})`;
    if (field[operation] === 'NP') {
      const reason = field.create === 'NP' ? 'the CSE sets it' : 'it is fixed at creation';
      throw badRequest(`${where} is not allowed in this ${operation}: ${reason}`);
    }
    if (attributes[name] === null && operation === 'update' && field.required && !field.resets) {
      throw badRequest(`${where} must be there, so null cannot remove it; send ${describeType(field.type)}`);
    }
    // Null removes an attribute, or on create leaves it to the CSE.
    if (attributes[name] !== null || field.create === 'M') validateValue(field.type, attributes[name], where);
  }
  if (operation === 'update') return;
  for (const [name, field] of mandatoryAtCreation(declaration)) {
    if (attributes[name] === undefined) {
      throw badRequest(`${root} needs ${name} (${field.long}): ${describeType(field.type)}`);
    }
  }
}
