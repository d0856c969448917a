import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '#cse/test/support/cse.js';
import { securedCse } from '#cse/test/support/secured.js';
import { invite } from '#runtime';
import { setting, startApp } from '../src/index.js';

const PHONE = { name: 'phone', appId: 'Ntest' };

async function bed() {
  const cloud = await securedCse();
  const data = scratchFolder();
  const start = async (settings: object, definition: object = PHONE) => {
    const app = await startApp(definition as typeof PHONE, undefined, { data, logLevel: 'silent', ...settings });
    onTestFinished(() => app.stop());
    return app;
  };
  /** The ID under which it has registered. */
  const run = async (settings: object) => {
    const app = await start(settings);
    await app.whenReady();
    await app.stop();
    return app.ae.id;
  };
  const codes = (...ids: string[]) => invite(cloud.file, ids, new Date(Date.now() + 3_600_000));
  return { cloud, start, run, codes };
}

test('several phones join in one folder, and each finds its own token again', async () => {
  const { cloud, start, run, codes } = await bed();
  const [anna, ben] = await codes('Canna', 'Cben');
  expect(await run({ join: `${cloud.url}#${anna}` })).toBe('Canna');
  expect(await run({})).toBe('Canna');
  expect(await run({ join: ben, cse: cloud.url.replace('http', 'ws') })).toBe('Cben');
  expect(await run({ join: `${cloud.url}#${anna}` })).toBe('Canna');
  expect(await run({ name: 'ben' })).toBe('Cben');
  await expect(start({})).rejects.toThrow(/Canna, Cben have joined .* choose with --name/);
});

test('a kept token goes to no other CSE, and to no other program', async () => {
  const { cloud, start, run, codes } = await bed();
  const join = `${cloud.url}#${await codes('Canna')}`;
  await run({ join });
  const other = await securedCse();
  expect((await start({ cse: other.url })).ae.settings).toMatchObject({ name: 'phone', token: undefined });
  const light = { name: 'light', appId: 'Ntest' };
  expect((await start({ cse: cloud.url }, light)).ae.settings.token).toBeUndefined();
  await expect(start({ join }, light)).rejects.toThrow('each process needs its own');
});

test('a mistake names its cure, and leaves the code valid', async () => {
  const { cloud, start, run, codes } = await bed();
  const [anna, home] = (await codes('Canna', '/home-1')).map((code) => `${cloud.url}#${code}`);
  await expect(start({ join: anna.slice(0, -1) })).rejects.toThrow('must be a whole code');
  await expect(start({ join: anna, name: 'ben' })).rejects.toThrow('this code is for Canna; leave out --name');
  await expect(start({ join: anna, token: 'abc' })).rejects.toThrow('does not go with');
  await expect(start({ join: home })).rejects.toThrow('give it to "onem2m home"');
  expect(await run({ join: anna })).toBe('Canna');
});

test('an application keeps its own setting named join or proxy', async () => {
  const { cloud, start } = await bed();
  const settings = { join: setting.toggle('Join the readings'), proxy: setting.text('NAME', 'Whom to stand in for') };
  const { token } = await cloud.holder('Cphone');
  const app = await start({ cse: cloud.url, token, join: true, proxy: 'anna' }, { ...PHONE, settings });
  await app.whenReady();
  expect(app.ae.settings).toMatchObject({ join: true, proxy: 'anna' });
});
