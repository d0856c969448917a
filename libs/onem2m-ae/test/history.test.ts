import { startApp } from 'onem2m-kit/ae';
import { startTestCse } from 'onem2m-kit/cse';
import { expect, onTestFinished, test } from 'vitest';

const numbers = (from: number, to: number) =>
  Array.from({ length: Math.abs(to - from) + 1 }, (_, index) => (to > from ? from + index : from - index));

/** A container with the numbers 1 to 12, on a CSE whose pages hold 4. */
async function filled() {
  const cse = await startTestCse({ maxPageSize: 4 });
  const app = await startApp({ name: 'app', appId: 'Ntest' }, undefined, { cse: cse.url, logLevel: 'silent' });
  onTestFinished(() => app.stop().then(() => cse.stop()));
  await app.whenReady();
  const box = await app.ae.container('box', { mni: 12 });
  for (const con of numbers(1, 12)) await box.write(con);
  return { ae: app.ae, box };
}

async function contents(instances: AsyncIterable<any>, each?: (con: number) => unknown) {
  const found = [];
  for await (const { con } of instances) {
    found.push(con);
    await each?.(con);
  }
  return found;
}

test('pages through all, the newest, and a time range', async () => {
  const { ae, box } = await filled();
  expect(await contents(ae.history(box.address))).toEqual(numbers(1, 12));
  expect(await contents(ae.history('m2m:cnt', box.address, { newest: 9 }))).toEqual(numbers(12, 4));
  expect(await contents(ae.history(box.address, { newest: 99 }))).toEqual(numbers(12, 1));
  const time = new Date(Date.now() + 1);
  await expect.poll(() => Date.now(), { interval: 2 }).toBeGreaterThan(time.getTime());
  await box.write(13);
  expect(await contents(ae.history(box.address, { since: time }))).toEqual([13]);
  expect(await contents(ae.history(box.address, { until: time, newest: 2 }))).toEqual([12, 11]);

  const series = await ae.create('m2m:ts', ae.address, {});
  await ae.create('m2m:tsi', series.ri, { dgt: 1, con: 'x' });
  expect(await contents(ae.history('m2m:ts', series.ri))).toEqual(['x']);
});

test('neither skips nor repeats while instances come and go', async () => {
  const { ae, box } = await filled();
  expect(await contents(ae.history(box.address), (con) => con <= 3 && box.write(con + 12))).toEqual(numbers(1, 15));
  const newest = ae.history(box.address, { newest: 8 });
  expect(await contents(newest, (con) => con >= 14 && box.write(0))).toEqual(numbers(15, 8));
});

test('names what is wrong with the address or the range', async () => {
  const { ae, box } = await filled();
  const lamp = await ae.create('cod:binSh', ae.address, {});
  await expect(ae.history(ae.address).next()).rejects.toThrow('is m2m:ae; only a container');
  await expect(ae.history(lamp.ri).next()).rejects.toThrow('set its fcied to true');
  await expect(ae.history('m2m:ts', box.address).next()).rejects.toThrow('is m2m:cnt, not m2m:ts');
  await expect(ae.history(box.address, { newest: 0 }).next()).rejects.toThrow('newest must be');
  await expect(ae.history(box.address, { since: new Date('x') }).next()).rejects.toThrow('since must be a valid Date');
});
