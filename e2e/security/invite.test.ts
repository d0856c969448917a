// onem2m invite and token revoke --deregister, against several running processes of one CSE.
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { clientOf } from '#cse/test/support/cse.js';
import { AE, bearer } from '#cse/test/support/secured.js';
import { addToken } from '#runtime';
import { need } from '#testing/needs.js';
import { usePostgres } from '#testing/use-postgres.js';
import { freePort, Sandbox } from '../support/index.js';

const postgres = usePostgres();

function bed() {
  const sandbox = new Sandbox();
  onTestFinished(() => sandbox.close());
  const credentials = sandbox.path('credentials.json');
  const onem2m = async (...words: string[]) => {
    const all = ['dist/tools/cli/src/main.js', ...words, '--credentials', credentials];
    return (await promisify(execFile)(process.execPath, all)).stdout.trim();
  };
  return { sandbox, credentials, onem2m };
}

test('on PostgreSQL, a code works once across processes, and a revocation with the registration reaches all', async () => {
  need('postgresql');
  const { sandbox, credentials, onem2m } = bed();
  const adminToken = await addToken(credentials, 'CAdmin');
  const flags = { store: await postgres.newDatabase(), credentials, admin: 'CAdmin' };
  const cses = await Promise.all([1, 2].map(() => sandbox.start('in-cse', flags)));
  const [code] = (await onem2m('invite', 'Canna', 'Cben')).split('\n');
  const answers = await Promise.all(
    [...cses, ...cses].map(({ url }) => fetch(`${url}/join`, { method: 'POST', body: JSON.stringify({ code }) })),
  );
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 403, 403, 403]);
  const { token } = await answers.find(({ ok }) => ok)!.json();
  const anna = cses.map(({ url }) => clientOf(url, 'Canna', bearer(token)));
  await anna[0].make('-', 'ae', { ...AE, rn: 'anna' });
  await anna[1].make('-/anna', 'cnt', { rn: 'box' });

  expect(await onem2m('token', 'revoke', 'Canna', '--deregister')).toMatch(
    /1 token of Canna\n.*no registration of Canna/,
  );
  for (const [index, { url }] of cses.entries()) {
    expect((await anna[index].get('-/anna')).rsc).toBe(4107);
    expect((await clientOf(url, 'CAdmin', bearer(adminToken)).get('-/anna/box')).rsc).toBe(4004);
  }
  expect(await onem2m('token', 'list')).toMatch(/\ninvited Cben until \S+$/);
  expect(await onem2m('token', 'revoke', 'Cben')).toBe('Revoked the invitation of Cben');
});

test('a home waits for a cloud that is away, stops at once when asked, and ends on a withdrawn code', async () => {
  const { sandbox, credentials, onem2m } = bed();
  const port = await freePort();
  const join = await onem2m('invite', '/home-1', '--poa', `http://127.0.0.1:${port}`, '--expires', '15m');
  const home = sandbox.launch('home', { join, port: await freePort() });
  await home.untilLine(/waiting to join/);
  await home.stop();
  expect(home.output).toContain('the code can be used again');

  writeFileSync(credentials, '{}');
  await home.launch().untilLine(/waiting to join/);
  await sandbox.start('in-cse', { port, credentials });
  expect((await home.exited()).code).toBe(1);
  expect(home.lines.at(-1)).toMatch(/^onem2m home: cannot join .* unknown, used or expired/);
});
