import { readFileSync } from 'node:fs';
import {
  announcementOf,
  type Attribute,
  deviceClasses,
  isAnnouncedType,
  type ResourceDeclaration,
  ResourceType,
  standardModel,
  type ValueType,
} from '#core';
import { code, table } from './markdown.js';

export const RESOURCES_PAGE = 'docs/resources.md';

/** What stands above this line of the page is written by hand. */
const MARK = '<!-- The rest is written from the model by `npm run generate`. -->';

const COMMON = ['rn', 'ty', 'ri', 'pi', 'ct', 'lt', 'lbl', 'acpi', 'et', 'daci', 'cstn', 'st', 'cr', 'at', 'aa', 'ast'];
const RULES: Record<string, string> = { 'M O': 'M', 'M NP': 'MF', 'O O': '', 'O NP': 'F', 'NP O': 'U', 'NP NP': 'R' };

function describe([name, { long, create, update }]: [string, Attribute]): string {
  const rule = RULES[`${create} ${update}`];
  return [code(name), long !== name && long, rule && `**${rule}**`].filter(Boolean).join(' ');
}

function attributes({ fields }: ResourceDeclaration, keep: (name: string) => boolean): string {
  return Object.entries(fields)
    .filter(([name]) => keep(name))
    .map(describe)
    .join(', ');
}

/** The names that get 5001, with those inside structured attributes. */
function refused(type: ValueType, path = ''): string[] {
  if ('of' in type) return refused(type.of, path);
  if (type.kind !== 'struct') return [];
  const inner = Object.entries(type.fields).flatMap(([name, field]) => refused(field.type, `${name}.`));
  return [...new Set([...type.unsupported.map((name) => path + name), ...inner])];
}

function isShared(ty: number, name: string): boolean {
  return standardModel.ofType(ty).every(({ fields }) => name in fields);
}

function typeRow(ty: number): string[][] {
  const [first, second] = standardModel.ofType(ty);
  if (!first) return [];
  const family = Object.entries(ResourceType).find(([, value]) => value === ty)?.[0];
  const lacking = COMMON.filter((name) => !(name in first.fields));
  return [
    [
      String(ty),
      second ? `${family}` : `${first.long} ${code(first.root)}${first.creatable ? '' : ', made by the CSE'}`,
      attributes(first, (name) => !COMMON.includes(name) && isShared(ty, name)),
      lacking.map(code).join(' '),
      first.children.toSorted((a, b) => a - b).join(', '),
      refused(first).map(code).join(' '),
    ],
  ];
}

function specializations(ty: number, key: string): string {
  const rows = standardModel
    .ofType(ty)
    .filter((each) => !deviceClasses.includes(each))
    .map((each) => [
      code(each.root),
      each.long,
      each.specialization === undefined ? 'any' : code(each.specialization),
      attributes(each, (name) => !isShared(ty, name)),
    ]);
  return table(['Root', 'Name', code(key), 'Attributes'], rows);
}

function announcedTypes(): string {
  const names = new Set(standardModel.resources.flatMap(({ fields }) => Object.keys(fields)));
  const those = (kind: string): string =>
    [...names]
      .filter((name) => announcementOf(name) === kind && name !== 'lnk')
      .map(code)
      .join(' ');
  return `A [copy](announcement.md) has the \`ty\` of its original plus 10000: ${standardModel.types.filter(isAnnouncedType).join(', ')}.
Its root ends in \`A\`, as in \`m2m:cntA\`, or outside \`m2m:\` in \`Annc\`. \`lnk\` is the original's address.

| Attributes of the original | The copy has them |
| --- | --- |
| ${those('always')} | Always |
| ${those('never')} | Never. The first six are its own |
| All others | When \`aa\` names them |`;
}

export function resourcesPage(): string {
  const [container] = standardModel.ofType(ResourceType.container);
  return `${readFileSync(RESOURCES_PAGE, 'utf8').split(MARK)[0]}${MARK}

## Types and attributes

An attribute is optional in a create and an update, unless it is marked: **M** mandatory in a create, **F** fixed at
creation, **U** set by update only, **R** read-only. Instances cannot be updated at all. A type of the standard that
is not listed gets 5001, as does an attribute in the last column.

The common attributes are ${container && attributes(container, (name) => COMMON.includes(name))}.

${table(['`ty`', 'Type', 'Own attributes', 'Common ones it lacks', 'Children', '5001'], standardModel.types.filter((ty) => !isAnnouncedType(ty)).flatMap(typeRow))}

### Announced types

${announcedTypes()}

### mgmtObj specializations

${specializations(ResourceType.mgmtObj, 'mgd')}

### flexContainer specializations

Case does not matter in \`cnd\`. The [devices and modules of TS-0023](device-classes.md) have a page of their own.

${specializations(ResourceType.flexContainer, 'cnd')}
`;
}
