import { expect, onTestFinished, test, vi } from 'vitest';
import { freePort } from '#testing/ports.js';
import { testCse } from '../support/cse.js';
import { receiver } from '#testing/receiver.js';

test("a URL's login reaches its receiver, and no secret reaches the log", async () => {
  let log = '';
  const stdout = vi.spyOn(process.stdout, 'write').mockImplementation((line) => Boolean((log += line)));
  onTestFinished(() => stdout.mockRestore());
  const { admin } = await testCse({ logLevel: 'debug' });
  const hook = await receiver();
  const url = `${hook.url.replace('//', '//me:hush%401@')}/hook?token=hush2`;
  await admin.make('-', 'sub', { nu: [url], enc: { net: [3] } });
  await admin.make('-', 'cnt', { rn: 'box' });
  expect((await hook.take(1))[0]!.headers.authorization).toBe(`Basic ${btoa('me:hush@1')}`);
  await admin.make('-/box', 'cin', { con: { password: 'hush3', 'a"]': '<pwd>hush4' } });

  expect(log).not.toContain('hush');
  const lines = log
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines.find(({ msg }) => msg === 'sent').url).toMatch(/^http:..\[hidden\]@127.*token=\[hidden\]$/);
});

test.each(['http', 'mqtt', 'ws', 'coap', 'ftp'])('the error about a target over %s has no login', async (scheme) => {
  const { admin } = await testCse();
  const nu = [`${scheme}://me:hush${'x'.repeat(200)}@127.0.0.1:${await freePort()}/Cx`];
  const { rsc, text } = await admin.create('-', 'sub', { nu });
  expect(rsc).toBeGreaterThanOrEqual(4000);
  expect(text).not.toContain('hush');
});

test.each(['mqt://me:hush@127.0.0.1', 'me:hush@127.0.0.1', 'mqtt://me:hu/ sh@127.0.0.1'])(
  'a mistyped URL such as %s is quoted without its login',
  (mqtt) => expect(testCse({ mqtt })).rejects.toThrow(/not "(mqtt?:..)?\[hidden\]@127.0.0.1"/),
);
