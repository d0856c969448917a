import { expect, test } from 'vitest';
import { standardModel, type ValueType } from '#core';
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
