import { expect, test } from 'vitest';
import { deviceClasses, standardModel, type ValueType } from '#core';
import { xmlCodec } from '../src/codecs/xml.js';

function sample(type: ValueType): unknown {
  switch (type.kind) {
    case 'integer':
      return 7;
    case 'number':
      return 1.5;
    case 'boolean':
      return false;
    case 'list':
      return [sample(type.of), sample(type.of)];
    case 'repeated':
      return [sample(type.of)];
    case 'struct':
      return Object.fromEntries(Object.entries(type.fields).map(([name, field]) => [name, sample(field.type)]));
    case 'content':
      return { 'm2m:uri': 'a/b' };
    default:
      return 'a&b';
  }
}

test('every declared attribute comes back from XML as it was, alone and as a nested child', () => {
  for (const declaration of standardModel.resources) {
    const resource = sample(declaration);
    const nested = { 'm2m:cb': { rn: 'base', [declaration.root]: [resource] } };
    for (const content of [{ [declaration.root]: resource }, nested]) {
      expect(xmlCodec.decode(xmlCodec.encode(content)), declaration.root).toEqual(content);
    }
  }
});

test('the tables of TS-0023 give each data point its name, type and range', () => {
  const fieldsOf = (root: string) => standardModel.resource(root)?.fields;
  for (const { root, fields } of deviceClasses) {
    for (const [name, { long, type }] of Object.entries(fields)) {
      expect(`${name} ${long} ${('of' in type ? type.of : type)?.kind}`, root).toMatch(/^\w+ \w+ (?!undefined)\w+$/);
    }
  }
  expect(fieldsOf('cod:bat')?.batSe).toMatchObject({ long: 'batteryShape', type: { kind: 'integer', min: 0 } });
  expect(fieldsOf('hd:color')?.red).toMatchObject({ long: 'red', type: { min: 0, max: 255 } });
  expect(fieldsOf('cod:runSe')?.jobSs.type).toMatchObject({ kind: 'list', of: { kind: 'integer', min: 0 } });
  expect(standardModel.resource('hd:deAHr')?.specialization).toBe('org.onem2m.home.device.deviceAirHeater');
  expect(standardModel.resource('cod:sDPOt')?.specialization).toBe('org.onem2m.common.subdevice.subDevicePowerOutlet');
});
