import {
  anyFlexContainer,
  deviceClasses,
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
const SHARED = ['dgt', 'nodLk', 'flNLk'];
const HAND_WRITTEN = ['RequestPrimitive', 'ResponsePrimitive'];
/** The classes of TS-0023 that have an exported type. The others are reached by their root: `Resource<'cod:bat'>`. */
const NAMED_CLASS =
  /^((hd|cod):(devLt|devSh|devTr|binSh|brigs|color|colSn|fauDn|runSe|motSr|relHy|tempe)|hd:dooLk|cod:(lock|aiQSr))$/;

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

/** A class's own data points, or the name of those that it shares with its kind. */
function classEntry({ root, long, fields }: ResourceDeclaration): string {
  const own = Object.entries(fields).filter(([name]) => !(name in anyFlexContainer.fields) && !SHARED.includes(name));
  const members = own.map(([name, field]) =>
    field.long === name ? member([name, field]).replace(/.*\n/, '') : member([name, field]),
  );
  const parts = [
    'dgt' in fields && 'Timed',
    'nodLk' in fields && 'Linked',
    own.length > 0 && `{ ${members.join('\n')} }`,
  ];
  return `/** ${long} */\n'${root}': ${parts.filter(Boolean).join(' & ') || 'unknown'};`;
}

/** The TypeScript types of everything that the model declares. */
export function resourceTypes(): string {
  const structs = new Map<string, Struct>();
  const classes = deviceClasses.filter(({ root }) => !NAMED_CLASS.test(root));
  const named = standardModel.resources.filter(({ root }) => !classes.some((each) => each.root === originalRoot(root)));
  const originals = named.filter(({ ty }) => !isAnnouncedType(ty));
  const copies = named.filter(({ ty }) => isAnnouncedType(ty));
  const flexNames = (operation: 'create' | 'update'): string =>
    Object.entries(anyFlexContainer.fields)
      .flatMap(([name, field]) => (field[operation] === 'NP' ? [] : `'${name}'`))
      .join(' | ');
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

type Timed = {
  /** dataGenerationTime */
  dgt?: string;
}

type Linked = {
  /** nodeLink */
  nodLk?: string;
  /** flexNodeLink */
  flNLk?: string;
}

/** The data points of TS-0023's classes that have no type of their own name. */
interface DataPoints {\n${classes.map(classEntry).join('\n')}\n}

interface ClassRule<Own> {
  resource: FlexContainer & Own; mandatory: never; optional: ${flexNames('create')} | keyof Own;
  updatable: ${flexNames('update')} | keyof Own;
}

type ClassRules = { [R in keyof DataPoints]: ClassRule<DataPoints[R]> } & {
  [R in keyof DataPoints as \`\${R}Annc\`]: Copy<FlexContainer & DataPoints[R], 'daci' | 'cni' | 'cbs'>;
};

interface Rules extends ClassRules {\n${[...originals.map(entry), ...copies.map(announcedEntry)].join('\n')}\n}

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
