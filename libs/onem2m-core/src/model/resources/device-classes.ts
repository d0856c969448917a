/** The flexContainer specializations of TS-0023's common and home domains. */
import type { ResourceDeclaration } from '../schema.js';
import { type AttributeDefinition, declareAttributes } from '../specialization.js';
import * as tables from './device-class-tables.js';
import { flexContainer } from './flex-container.js';

const DOMAINS = { cod: 'common', hd: 'home' } as const;

/** The tables' words for a type with a range. Any other word is a type of `AttributeDefinition`. */
const RANGES: Record<string, AttributeDefinition> = {
  count: { type: 'integer', min: 0 },
  percent: { type: 'integer', min: 0, max: 100 },
  byte: { type: 'integer', min: 0, max: 255 },
  share: { type: 'number', min: 0, max: 100 },
};

const TIME = 'dgt dataGenerationTime timestamp';
const LINKS = 'nodLk nodeLink string, flNLk flexNodeLink string';
/** The data points that every class of a kind has. */
const SHARED = { device: LINKS, subdevice: '', moduleclass: TIME, action: TIME };

/** Release 3 has these in the home domain; they later moved to the common one unchanged. */
const IN_BOTH = /^(devLt|devSh|devTr|brigs|color|colSn|fauDn|runSe|motSr|relHy|tempe) /;

function readDataPoint(text: string): [string, AttributeDefinition] {
  const words = text.trim().split(/\s+/);
  const [short = '', name] = words.slice(0, -1);
  const [word = '', brackets] = (words.at(-1) ?? '').split('[');
  const type = RANGES[word] ?? { type: word as AttributeDefinition['type'] };
  return [short, { ...type, name, list: brackets !== undefined }];
}

const rowsOf = (table: string): string[] => table.trim().split(/\n(?! )/);
const sharedRowsOf = (table: string): string[] => rowsOf(table).filter((row) => IN_BOTH.test(row));

function declare(prefix: keyof typeof DOMAINS, kind: keyof typeof SHARED, rows: string[]): ResourceDeclaration[] {
  const domain = DOMAINS[prefix];
  const namespace = `http://www.onem2m.org/xml/protocols/${domain}domain`;
  return rows.map((row) => {
    const [names = '', own = ''] = row.split(':');
    const [short, long = ''] = names.split(' ');
    const cnd = `org.onem2m.${domain}.${kind}.${long}`;
    return flexContainer({ root: `${prefix}:${short}`, long, cnd, namespace }, () => {
      const dataPoints = `${SHARED[kind]},${own}`.split(',').filter(Boolean);
      return declareAttributes(Object.fromEntries(dataPoints.map(readDataPoint)));
    });
  });
}

/** Where both domains have a name, `hd:` comes first, which is what a name without a prefix then means. */
export const deviceClasses: readonly ResourceDeclaration[] = [
  ...declare('hd', 'device', [...sharedRowsOf(tables.COMMON_DEVICES), ...rowsOf(tables.HOME_DEVICES)]),
  ...declare('hd', 'moduleclass', [...rowsOf(tables.HOME_MODULES), ...sharedRowsOf(tables.COMMON_MODULES)]),
  ...declare('cod', 'device', rowsOf(tables.COMMON_DEVICES)),
  ...declare('cod', 'subdevice', rowsOf(tables.COMMON_SUB_DEVICES)),
  ...declare('cod', 'moduleclass', rowsOf(tables.COMMON_MODULES)),
  ...declare('cod', 'action', rowsOf(tables.COMMON_ACTIONS)),
];
