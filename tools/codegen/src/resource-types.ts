import {
  anyFlexContainer,
  type Field,
  isAnnouncedType,
  messages,
  originalRoot,
  type ResourceDeclaration,
  standardModel,
  type Struct,
  type ValueType,
} from '#core';

const NEVER_COPIED = ['at', 'aa', 'cstn', 'cr', 'st', 'cs'];
const HAND_WRITTEN = ['RequestPrimitive', 'ResponsePrimitive'];

function typeOf(type: ValueType): string {
  switch (type.kind) {
    case 'string':
      return type.orInteger ? '(string | number)' : 'string';
    case 'integer':
      return 'number';
    case 'list':
    case 'repeated':
      return `${typeOf(type.of)}[]`;
    case 'struct':
      return type.name;
    case 'content':
      return 'Content';
    case 'any':
      return 'unknown';
    default:
      return type.kind;
  }
}

function collect(type: ValueType, found: Map<string, Struct>): void {
  if (type.kind === 'list' || type.kind === 'repeated') collect(type.of, found);
  if (type.kind !== 'struct') return;
  const other = found.get(type.name);
  if (other && Object.keys(other.fields).join() !== Object.keys(type.fields).join()) {
    throw new Error(`two types of the model are named ${type.name}; rename one`);
  }
  found.set(type.name, type);
  for (const field of Object.values(type.fields)) collect(field.type, found);
}

function member([name, field]: [string, Field]): string {
  const item = 'of' in field.type ? field.type.of : field.type;
  const values = Object.entries((item.kind === 'integer' && item.values) || {}).map((pair) => pair.join(' '));
  const doc = values.length > 0 ? `${field.long}: ${values.join(', ')}` : field.long;
  return `/** ${doc} */\n'${name}'${field.required ? '' : '?'}: ${typeOf(field.type)};`;
}

function entry(resource: ResourceDeclaration): string {
  // The SDK fills in the `mgd` or `cnd` that a root element implies.
  const ruleOf = (name: string, operation: 'create' | 'update'): string | undefined =>
    operation === 'create' && resource.specialization !== undefined && (name === 'mgd' || name === 'cnd')
      ? 'O'
      : resource.fields[name]?.[operation];
  const names = (operation: 'create' | 'update', rule: string): string =>
    Object.keys(resource.fields)
      .filter((name) => ruleOf(name, operation) === rule)
      .map((name) => `'${name}'`)
      .join(' | ') || 'never';
  return `'${resource.root}': { resource: ${resource.name}; mandatory: ${names('create', 'M')};
    optional: ${names('create', 'O')}; updatable: ${names('update', 'O')} };`;
}

/** An announced type in terms of its original. Its rules are not given, since only a CSE writes a copy. */
function announcedEntry({ root, fields }: ResourceDeclaration): string {
  const original = standardModel.resource(originalRoot(root));
  const lacking = Object.keys(original?.fields ?? {}).filter(
    (name) => !(name in fields) && !NEVER_COPIED.includes(name),
  );
  return `'${root}': Copy<${original?.name}${lacking.length > 0 ? `, '${lacking.join("' | '")}'` : ''}>;`;
}

/** The TypeScript types of everything that the model declares. */
export function resourceTypes(): string {
  const structs = new Map<string, Struct>();
  const originals = standardModel.resources.filter(({ ty }) => !isAnnouncedType(ty));
  const copies = standardModel.resources.filter(({ ty }) => isAnnouncedType(ty));
  for (const type of [...originals, anyFlexContainer, ...Object.values(messages)]) collect(type, structs);
  const interfaces = [...structs.values()]
    .filter(({ name }) => !HAND_WRITTEN.includes(name))
    .map(({ name, fields }) => `export interface ${name} {\n${Object.entries(fields).map(member).join('\n')}\n}\n`);
  return `// Generated from the model by \`npm run generate\`. Do not edit.
import type { Content, RequestPrimitive, ResponsePrimitive } from '../primitives.js';

${interfaces.join('\n')}
/** The copy of a resource on another CSE. \`lnk\` is the original's address. */
type Announced<T, Lacking extends string> = Pick<Container, 'rn' | 'ty' | 'ri' | 'pi' | 'ct' | 'lt' | 'et'> & { lnk: string } &
  Partial<Omit<T, '${NEVER_COPIED.join("' | '")}' | Lacking>>;

interface Copy<T, Lacking extends string = never> {
  resource: Announced<T, Lacking>; mandatory: 'lnk'; optional: keyof T; updatable: keyof T;
}

interface Rules {\n${[...originals.map(entry), ...copies.map(announcedEntry)].join('\n')}\n}

/** The root element of a resource, such as \`m2m:cnt\`. */
export type ResourceRoot = keyof Rules;

/** A whole resource, as a CSE returns it. */
export type Resource<R extends ResourceRoot = ResourceRoot> = Rules[R]['resource'];

type Nullable<T> = { [K in keyof T]?: T[K] | null };

/** What a create may carry. */
export type CreateAttributes<R extends ResourceRoot> = Pick<Resource<R>, Rules[R]['mandatory'] & keyof Resource<R>> &
  Nullable<Pick<Resource<R>, Rules[R]['optional'] & keyof Resource<R>>>;

/** What an update may carry. Null removes an attribute. */
export type UpdateAttributes<R extends ResourceRoot> = Nullable<Pick<Resource<R>, Rules[R]['updatable'] & keyof Resource<R>>>;
`;
}
