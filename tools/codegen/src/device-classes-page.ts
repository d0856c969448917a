import { anyFlexContainer, deviceClasses, type ResourceDeclaration, type ValueType } from '#core';
import { code, GENERATED, table } from './markdown.js';

function typeText(type: ValueType): string {
  if ('of' in type) return `list of ${typeText(type.of)}`;
  if (type.kind === 'string') return type.expected?.includes('timestamp') ? 'timestamp' : 'text';
  if (type.kind !== 'integer' && type.kind !== 'number') return type.kind;
  if (type.min === undefined) return type.kind;
  return `${type.kind} ${type.max === undefined ? `from ${type.min}` : `${type.min} to ${type.max}`}`;
}

function dataPoints({ fields }: ResourceDeclaration): string {
  return Object.entries(fields)
    .filter(([name]) => !(name in anyFlexContainer.fields) && name !== 'dgt')
    .map(([name, { long, type }]) => `${code(name)}${long === name ? '' : ` ${long}`} (${typeText(type)})`)
    .join(', ');
}

function classesOf(kind: string): ResourceDeclaration[] {
  return deviceClasses
    .filter(({ specialization }) => String(specialization).includes(`.${kind}.`))
    .sort((a, b) => (a.long.toLowerCase() + a.root < b.long.toLowerCase() + b.root ? -1 : 1));
}

function names(kind: string): string {
  return classesOf(kind)
    .map(({ root, long }) => `${code(root)} ${long}`)
    .join(', ');
}

export function deviceClassesPage(): string {
  const modules = classesOf('moduleclass').map((each) => [code(each.root), each.long, dataPoints(each)]);
  return `${GENERATED}

# Device classes

The CSE and the SDK know these flexContainer specializations of TS-0023. [Devices](devices.md) says how to use them.

| Prefix | Domain | \`cnd\` | XML namespace |
| --- | --- | --- | --- |
| \`cod:\` | Common | \`org.onem2m.common.KIND.NAME\` | \`http://www.onem2m.org/xml/protocols/commondomain\` |
| \`hd:\` | Home | \`org.onem2m.home.KIND.NAME\` | \`http://www.onem2m.org/xml/protocols/homedomain\` |

KIND is \`device\`, \`subdevice\`, \`moduleclass\` or \`action\`. The SDK's type of a class is \`Resource<'cod:bat'>\`.

The names and types are those that the ACME CSE lists for Release 5, since the text of TS-0023 was not at hand. ACME
writes the home domain's prefix as \`hod:\`. Release 3 has everything in the home domain; of its spellings, those below with
\`hd:\` are known. For any other spelling, or to replace a class, [load a file](resources.md#your-own-flexcontainer).

The CSE checks each value's type and range. It is more lenient than the standard in three ways: every data point is
optional, a device may hold any module, and an enumeration takes any whole number.

## Devices

Each may have \`nodLk\` nodeLink and \`flNLk\` flexNodeLink.

${names('device')}

## Sub-devices

${names('subdevice')}

## Modules

Each may also have \`dgt\` dataGenerationTime.

${table(['Root', 'Name', 'Data points'], modules)}

## Actions

An action is a child of a module, and may have \`dgt\`. The CSE stores it; carrying it out is up to the device.

${names('action')}
`;
}
