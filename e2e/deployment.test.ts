// The deployment of docs/security.md: its config files and commands, with both machines on loopback and no systemd.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { plain } from '#cse/test/support/secured.js';
import { createAuthority } from '#runtime';
import { freePort, Sandbox, until } from './support/index.js';

const PAGE = readFileSync(new URL('../docs/security.md', import.meta.url), 'utf8');
const COMMAND = fileURLToPath(new URL('../dist/tools/cli/src/main.js', import.meta.url));

test('a paired browser switches the light behind NAT', async () => {
  const sandbox = new Sandbox();
  onTestFinished(() => sandbox.close());
  const [cloud, phone, home, light] = await Promise.all([1, 2, 3, 4].map(freePort));
  const { tlsCert, tlsKey, tlsCa } = await (await createAuthority(sandbox.path('ca'))).issue('cloud.example');

  /** Follows one machine's section, and returns the services that it enables. */
  function install(heading: string): string[] {
    const folder = sandbox.path(heading.split(' ')[1]);
    mkdirSync(folder);
    copyFileSync(tlsCert, `${folder}/fullchain.pem`);
    copyFileSync(tlsKey, `${folder}/privkey.pem`);
    const text = PAGE.split(`### ${heading}\n`)[1]
      .split('\n### ')[0]
      .replaceAll('/etc/onem2m', folder)
      .replaceAll('0.0.0.0', '127.0.0.1')
      .replace(/cloud\.example(:3000)?/g, (_, port) => `127.0.0.1:${port ? phone : cloud}`);
    for (const [, name, json] of text.matchAll(/^`([\w-]+\.json)`[^`]*```json\n([^`]*)```/gm))
      writeFileSync(`${folder}/${name}`, json);
    const script = /```sh\n([^`]*)```/.exec(text)![1];
    const standIns = 'onem2m() { "$NODE" "$MAIN" "$@"; }; chown() { :; }; systemctl() { echo "$@"; }';
    const options = { cwd: folder, env: { NODE: process.execPath, MAIN: COMMAND }, stdio: 'pipe' } as const;
    const output = String(execFileSync('/bin/sh', ['-ec', `${standIns}\n${script}`], options));
    // The last token that the operator sees is the one to carry to the gateway.
    const token = output.match(/^onem2m_[\w-]+$/gm)?.at(-1);
    if (token) writeFileSync(sandbox.path('carried.token'), token);
    else copyFileSync(sandbox.path('carried.token'), `${folder}/cloud.token`);
    return [...output.matchAll(/onem2m@(\S+)/g)].map(([, app]) => `${folder}/${app}`);
  }

  const cse = `http://127.0.0.1:${home}`;
  const onLoopback: Record<string, object> = {
    'in-cse': { port: cloud },
    'smartphone-ae': { port: phone, pair: true },
    'mn-cse': { port: home },
    'gateway-ae': { cse },
    'light-ae1': { cse, port: light },
  };
  for (const path of [...install('The cloud host'), ...install('The gateway')]) {
    const app = path.split('/').at(-1)!;
    sandbox.launch(app, { config: `${path}.json`, ...onLoopback[app] }, { NODE_EXTRA_CA_CERTS: tlsCa });
  }

  const ca = readFileSync(tlsCa);
  const call = (method: string, path: string, headers: object, body?: object) =>
    plain(`https://127.0.0.1:${phone}${path}`, { method, ca, headers }, body && JSON.stringify(body));
  const link = await until('the link', () => readFileSync(sandbox.path('data/smartphone_ae.pairing.txt'), 'utf8'));
  expect((await call('GET', '/api/homes', {})).status).toBe(403);
  const paired = await call('POST', '/pair', {}, { secret: link.trim().split('#').at(-1) });
  expect(paired.headers['set-cookie'][0]).toMatch(/samesite=strict; secure; httponly$/);
  const headers = { Cookie: paired.headers['set-cookie'][0].split(';')[0], 'Content-Type': 'application/json' };
  const target = await until('the light', async () => {
    return JSON.parse((await call('GET', '/api/homes', headers)).text).homes[0].lights[0].id;
  });
  expect((await call('PUT', '/api/state', headers, { target, state: 'ON' })).status).toBe(200);
  await expect.poll(async () => JSON.parse((await plain(`http://127.0.0.1:${light}/health`)).text).light).toBe('ON');
});
