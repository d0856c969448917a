import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { resourceIn, type SetUp, startApp } from 'onem2m-kit/ae';
import { connect } from 'onem2m-kit/client';
import { startTestCse } from 'onem2m-kit/cse';
import { expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from './fixtures.js';

const fan = {
  root: 'acme:fan',
  cnd: 'com.example.fan',
  attributes: { mode: { type: 'string', values: ['low', 'high'], required: true }, seen: { type: 'timestamp' } },
} as const;

async function bed() {
  const specializations = join(temporaryFolder(), 'own.json');
  writeFileSync(specializations, JSON.stringify(fan));
  const cse = await startTestCse({ specializations });
  onTestFinished(() => cse.stop());
  const start = async (setUp?: SetUp) => {
    const app = await startApp({ name: 'app', appId: 'Ntest', port: 0 }, setUp, { cse: cse.url, logLevel: 'silent' });
    onTestFinished(() => app.stop());
    await app.whenReady();
    return app;
  };
  return { start, client: connect({ url: cse.url, origin: 'Capp' }) };
}

test('a dimmer keeps its level when its application starts again, and has a history', async () => {
  const { start, client } = await bed();
  const levels: unknown[] = [];
  const setUp: SetUp = async (ae) => {
    const dimmer = await ae.flexContainer('cod:brigs', 'dimmer', { initial: { brigs: 100 }, fcied: true });
    await dimmer.follow('own', ({ brigs }) => levels.push(brigs));
  };
  const first = await start(setUp);
  await client.update('cod:brigs', '-/app/dimmer', { brigs: 30 });
  await expect.poll(() => levels).toEqual([100, 30]);
  await first.stop();
  await start(setUp);
  expect(levels).toEqual([100, 30, 30]);
  const past = [];
  for await (const { brigs } of client.history('cod:brigs', '-/app/dimmer')) past.push(brigs);
  expect(past).toEqual([100, 30]);
});

test("one's own specialization is ensured, written and notified with its types", async () => {
  const { ae } = await (await bed()).start();
  const handle = await ae.flexContainer(fan, 'fan', { initial: { mode: 'low' } });
  const modes: ('low' | 'high' | undefined)[] = [];
  await ae.subscribe(handle.address, { rn: 'sub' }, (notification) => modes.push(resourceIn(fan, notification)?.mode));
  expect(await ae.ensure(fan, ae.address, { rn: 'fan', mode: 'high' })).toMatchObject({ mode: 'high' });
  await expect.poll(() => modes).toEqual(['high']);
  expect(await handle.write({ seen: new Date(0) })).toMatchObject({ mode: 'high', seen: '19700101T000000,000' });
  // @ts-expect-error not among the values
  await expect(handle.write({ mode: 'hihg' })).rejects.toThrow('one of');
  // @ts-expect-error not among the values
  await expect(ae.flexContainer(fan, 'other', { initial: { mode: 'off' } })).rejects.toThrow('one of');
  // @ts-expect-error no such attribute
  await expect(ae.update('cod:brigs', handle.address, { brightness: 1 })).rejects.toThrow();
});
