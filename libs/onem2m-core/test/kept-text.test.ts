import { describe, expect, test } from 'vitest';
import { codecs, immutableContent } from '#core';

/** An instance that counts how often it is serialized. */
function watched(con = 'ON') {
  const seen = { reads: 0 };
  const attributes = {
    get con() {
      seen.reads++;
      return con;
    },
  };
  return { seen, attributes, content: () => immutableContent('m2m:cin', attributes) };
}

describe.each(['json', 'xml'] as const)('in %s', (format) => {
  const { encode } = codecs[format];
  const isWrittenAgain = ({ seen, content }: ReturnType<typeof watched>) => {
    const before = seen.reads;
    encode(content());
    return seen.reads > before;
  };

  test('immutable content is written once, and reads as any other', () => {
    const instance = watched();
    expect([isWrittenAgain(instance), isWrittenAgain(instance)]).toEqual([true, false]);
    for (const codec of [codecs.json, codecs.xml])
      expect(codec.encode(instance.content())).toBe(codec.encode({ 'm2m:cin': { con: 'ON' } }));
    expect(encode({ 'm2m:tsi': instance.attributes })).toBe(encode({ 'm2m:tsi': { con: 'ON' } }));
  });

  test('other content is written as it is now', () => {
    const content = { 'm2m:cin': { con: 'ON' } };
    encode(content);
    content['m2m:cin'].con = 'OFF';
    expect(encode(content)).toContain('OFF');
  });

  test('a large text is not kept, and many texts push out the earlier ones', () => {
    const [large, small] = [watched('x'.repeat(40_000)), watched()];
    for (const each of [large, small]) encode(each.content());
    expect([isWrittenAgain(large), isWrittenAgain(small)]).toEqual([true, false]);
    for (let count = 0; count < 150; count++) encode(watched('x'.repeat(30_000)).content());
    expect(isWrittenAgain(small)).toBe(true);
  });
});
