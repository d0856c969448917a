/** Between a resource's attributes and the values, by long name, that people see and set. */
import {
  anyFlexContainer,
  badRequest,
  type Content,
  fieldOf,
  isRecord,
  quote,
  standardModel,
  toText,
  validateValue,
} from '#core';
import type { Found } from './resources.js';
import type { Value } from './view.js';

export type Values = Readonly<Record<string, Value>>;

export const SWITCH = 'binarySwitch';
export const POWER = 'powerState';
/** The switch's one data point goes by these short names in the field. */
const POWER_ATTRIBUTES = ['state', 'powSe', 'powerSe'];
const LONGEST_TEXT = 200;
/** The characters that one module may take in a view, names included. */
const MODULE_BUDGET = 2000;
const NUMBER = /^\s*-?\d+(\.\d+)?(e[+-]?\d+)?\s*$/i;

export function shortened(text: string, length = LONGEST_TEXT): string {
  return text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;
}

/** The long name of its class. One that the model lacks is named after its definition. */
export function typeOf({ root, resource: { cnd } }: Found): string {
  const definition = typeof cnd === 'string' ? cnd.split('.').at(-1) : undefined;
  return standardModel.resource(root)?.long ?? shortened(definition || root);
}

function longNameOf(found: Found, short: string): string {
  if (typeOf(found) === SWITCH && POWER_ATTRIBUTES.includes(short)) return POWER;
  const declaration = standardModel.resource(found.root);
  return (declaration && fieldOf(declaration, short)?.long) ?? short;
}

const isDataPoint = (short: string): boolean => !fieldOf(anyFlexContainer, short) && short !== 'dgt';

function bounded(entries: readonly (readonly [string, unknown])[]): Values {
  const shown: [string, Value][] = [];
  let left = MODULE_BUDGET;
  for (const [name, raw] of entries) {
    const isPlain = raw === null || typeof raw === 'number' || typeof raw === 'boolean';
    const entry: [string, Value] = [shortened(name), isPlain ? raw : shortened(toText(raw))];
    left -= entry.join().length;
    if (left < 0) return Object.fromEntries([...shown, ['…', `${entries.length - shown.length} more`]]);
    shown.push(entry);
  }
  return Object.fromEntries(shown);
}

/** Of a flexContainer or one of its instances. */
export function dataPointsOf(found: Found): Values {
  const own = Object.entries(found.resource).filter(([short]) => isDataPoint(short));
  const values = bounded(own.map(([short, value]) => [longNameOf(found, short), value]));
  return typeOf(found) === SWITCH ? { [POWER]: null, ...values } : values;
}

export function parseJson(content: unknown): unknown {
  try {
    return typeof content === 'string' ? JSON.parse(content) : content;
  } catch {
    return undefined;
  }
}

/** Of a container's or a time series' instance. A number in text is a number, since XML knows no other. */
export function contentOf(instance: Found | undefined): Values {
  const con = instance?.resource.con ?? null;
  const parsed = parseJson(con);
  if (isRecord(parsed)) return bounded(Object.entries(parsed));
  const isNumber = typeof con === 'string' && NUMBER.test(con) && Number.isFinite(Number(con));
  return bounded([['content', isNumber ? Number(con) : con]]);
}

/** The attributes that set these values, spelled as the module itself spells them. */
export function changesFor(found: Found, values: Readonly<Record<string, unknown>>): Content {
  const declaration = standardModel.resource(found.root);
  const dataPoints = Object.keys(declaration?.fields ?? found.resource).filter(isDataPoint);
  const changes = Object.entries(values).flatMap(([name, value]) => {
    const spellings = dataPoints.filter((short) => longNameOf(found, short) === name);
    const present = spellings.filter((short) => Object.hasOwn(found.resource, short));
    const usual = POWER_ATTRIBUTES.find((short) => spellings.includes(short)) ?? spellings[0];
    if (usual === undefined) {
      const names = [...new Set(dataPoints.map((short) => longNameOf(found, short)))];
      throw badRequest(`${found.resource.rn} has no value ${quote(name)}; it has ${shortened(names.join(', '))}`);
    }
    if (!['string', 'number', 'boolean'].includes(typeof value)) {
      throw badRequest(`${name} must be a text, a number, true or false, not ${quote(value)}`);
    }
    // Here, so that a wrong value does not spoil the commands with which it would be merged.
    const field = declaration && fieldOf(declaration, usual);
    if (field) validateValue(field.type, value, name);
    return (present.length > 0 ? present : [usual]).map((short) => [short, value] as const);
  });
  return Object.fromEntries(changes);
}
