import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Recent } from '#runtime';

const MB = 1_000_000;

test('keeps the newest entries that fit, however they are set and deleted', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom(...'abcdefgh'), fc.nat(12)), { size: 'medium' });
  const property = fc.property(steps, (all) => {
    const recent = new Recent<number>(60_000, 10.5 * MB);
    let kept: [string, number][] = [];
    for (const [key, size] of all) {
      kept = kept.filter(([other]) => other !== key);
      if (size === 0) recent.delete(key);
      else {
        recent.set(key, size, size * MB);
        kept.push([key, size]);
      }
      while (kept.length > 1 && kept.reduce((sum, [, each]) => sum + each, 0) > 10) kept.shift();
    }
    const expected = new Map(kept);
    for (const key of 'abcdefgh') expect(recent.get(key)).toBe(expected.get(key));
  });
  fc.assert(property, { seed: 3 });
});

test('a key counts too', () => {
  const recent = new Recent<true>(60_000, 5 * MB);
  const keys = [...'abc'].map((letter) => letter.repeat(MB));
  for (const key of keys) recent.set(key, true);
  expect(keys.map((key) => recent.get(key))).toEqual([undefined, true, true]);
});
