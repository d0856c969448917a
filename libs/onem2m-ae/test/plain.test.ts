import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { connect, OneM2MError, Status } from 'onem2m-kit/client';
import { startTestCse } from 'onem2m-kit/cse';
import { expect, onTestFinished, test, vi } from 'vitest';
import { addToken } from '#runtime';
import { freePort } from '#testing/ports.js';
import { readyApp, temporaryFolder, testBed } from './fixtures.js';

test('a script reads, watches, and ends by itself, with nothing left on the CSE', async () => {
  const cse = await startTestCse({ admin: 'CAdmin' });
  onTestFinished(() => cse.stop());
  const script = `import { connect } from 'onem2m-kit/client';
    const cse = connect({ url: '${cse.url}', origin: 'CAdmin' });
    const { ri } = await cse.create('m2m:cnt', '-', {});
    await cse.create('m2m:cin', ri, { con: 'ON' });
    const watch = await cse.watch('m2m:cin', ri, ({ con }) => console.log(con));
    await watch.stop();
    console.log(await cse.discover('-', { ty: [2, 23] }));`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script]);
  expect(stdout).toBe('ON\n[]\n');
});

test('fails with a typed error that names the cause', async () => {
  const options = { url: `http://127.0.0.1:${await freePort()}`, origin: 'Cx' };
  const error = await connect(options)
    .retrieve('m2m:cb', '-')
    .catch((error) => error);
  expect(error).toBeInstanceOf(OneM2MError);
  expect(error.status).toBe(Status.targetNotReachable);
  expect(() => connect({ ...options, url: 'localhost:8080' })).toThrow('url must be');
  expect(() => connect({ ...options, origin: '' })).toThrow('origin must be');
  expect(() => connect({ ...options, token: 'two words' })).toThrow('token must be');
  expect(() => connect({ ...options, timeout: NaN })).toThrow('timeout must be');
});

test("a watch under an application's name leaves it its notifications, and outlasts a restart", async () => {
  const home = await testBed();
  await home.startCse();
  const [followed, watched, errors]: unknown[][] = [[], [], []];
  const app = await home.startApp(
    { port: undefined },
    async (ae) => (await ae.container('box', { initial: 1 })).follow('own', (con) => followed.push(con)),
    { cse: home.url.replace('http', 'ws') },
  );
  await app.whenReady();
  const cse = connect({ url: home.url, origin: 'Capp' });
  await expect(cse.watch('m2m:cin', '-/app/none', () => 0)).rejects.toMatchObject({ status: Status.notFound });
  const onError = (error: unknown) => errors.push(error);
  const watch = await cse.watch('m2m:cin', '-/app/box', ({ con }) => watched.push(con), { onError });
  onTestFinished(() => watch.stop());
  await cse.create('m2m:cin', '-/app/box', { con: 2 });
  await expect.poll(() => [followed.join(), watched.join()]).toEqual(['1,2', '1,2']);
  await home.stopCse();
  await home.startCse();
  await connect({ url: home.url, origin: 'Capp' }).create('m2m:cin', '-/app/box', { con: 3 });
  await expect.poll(() => watched).toEqual([1, 2, 3]);
  expect(errors[0]).toMatchObject({ message: expect.stringContaining('interrupted') });
  expect(await cse.discover('-/app/box', { ty: [23] })).toHaveLength(2);
});

test('a Date is a timestamp everywhere but in content', async () => {
  const { ae } = await readyApp();
  const et = new Date('2099-01-02T03:04:05.006Z');
  const box = await ae.ensure('m2m:cnt', ae.address, { rn: 'box', et });
  expect(box.et).toBe('20990102T030405,006');
  expect((await ae.create('m2m:cin', box.ri, { con: et })).con).toBe(et.toISOString());
  expect(await ae.discover(ae.address, { ty: [3], crb: et })).toHaveLength(1);
  expect(await ae.discover(ae.address, { ty: [3], cra: et })).toEqual([]);
  await expect(ae.update('m2m:cnt', box.ri, { et: new Date('x') })).rejects.toThrow('et is an invalid Date');
});

test('a refused registration is logged as an error with its cure', async () => {
  const credentials = join(temporaryFolder(), 'credentials.json');
  await addToken(credentials, 'Cother');
  const cse = await startTestCse({ credentials });
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  onTestFinished(() => (write.mockRestore(), cse.stop()));
  await (await testBed()).startApp({}, undefined, { cse: cse.url, logLevel: 'error' });
  await expect.poll(() => write.mock.calls.join()).toMatch(/error.*refuses to register Capp.*--token-file/);
});

test("a watch renews its subscription's lease", async () => {
  const { home, ae } = await readyApp();
  const { setTimeout } = globalThis;
  const hurried = (task: () => void, delay: number, ...rest: []) =>
    setTimeout(task, delay === 60_000 ? 20 : delay, ...rest);
  const timers = vi.spyOn(globalThis, 'setTimeout').mockImplementation(hurried as never);
  onTestFinished(() => timers.mockRestore());
  const seen: unknown[] = [];
  const watch = await connect({ url: home.url, origin: ae.id }).watch('m2m:ae', ae.address, ({ rn }) => seen.push(rn));
  const [subscription] = await ae.discover(ae.address, { ty: [23] });
  const { et } = await ae.retrieve('m2m:sub', subscription!);
  await expect.poll(async () => (await ae.retrieve('m2m:sub', subscription!)).et > et).toBe(true);
  await watch.stop();
  expect(seen).toEqual(['app']);
});
