// The deployment of docs/deployment.md: its units, config file and commands, with both machines on loopback and no systemd.
import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { plain } from '#cse/test/support/secured.js';
import { createAuthority } from '#runtime';
import { need } from '#testing/needs.js';
import { freePort, Sandbox, type TestProcess, until } from './support/index.js';

const PAGE = readFileSync(new URL('../docs/deployment.md', import.meta.url), 'utf8');
const COMMAND = fileURLToPath(new URL('../dist/tools/cli/src/main.js', import.meta.url));
const STAND_INS = 'onem2m() { "$NODE" "$MAIN" "$@"; }; chown() { :; }; systemctl() { echo "unit $3"; }';

function blocks(heading: string, language: string): string[] {
  const section = PAGE.split(`## ${heading}\n`)[1].split(/\n##+ /)[0];
  return [...section.matchAll(new RegExp(`\`\`\`${language}\n([^\`]*)\`\`\``, 'g'))].map(([, text]) => text);
}

test('five commands add a home and a phone, a paired browser switches the lamp, and one command removes the home', async () => {
  need('posix');
  const [cloud, phone, home, light] = await Promise.all([1, 2, 3, 4].map(freePort));
  const ports: Record<string, object> = {
    'in-cse': { port: cloud },
    anna: { port: phone, pair: true },
    home: { port: home, 'light-port': light },
  };
  const services: Record<string, TestProcess> = {};
  const [host, gateway] = [new Sandbox(), new Sandbox()];
  const { tlsCert, tlsKey, tlsCa } = await (await createAuthority(host.path('ca'))).issue('cloud.example');

  /** The page's text as it applies to a machine whose folders are all the sandbox. */
  const on = (machine: Sandbox, text: string) =>
    text
      .replace(/\/etc\/onem2m|\/var\/lib\/onem2m|\/etc\/systemd\/system|\/sys\/class\/leds/g, machine.folder)
      .replaceAll('0.0.0.0', '127.0.0.1')
      .replaceAll('https://cloud.example', `https://127.0.0.1:${cloud}`)
      .replaceAll('cloud.example', '127.0.0.1');

  /** Runs commands, starts the units that they enable, and returns what they print. */
  async function run(machine: Sandbox, script: string): Promise<string> {
    const env = { NODE: process.execPath, MAIN: COMMAND, PATH: process.env.PATH };
    const { stdout } = await promisify(execFile)('/bin/sh', ['-ec', `${STAND_INS}\n${on(machine, script)}`], { env });
    for (const [, unit, instance] of stdout.matchAll(/^unit (\S+@)(\S+)/gm)) {
      const start = /^ExecStart=\S+ (.*)/m.exec(readFileSync(machine.path(`${unit}.service`), 'utf8'))![1];
      const [command, ...flags] = start.replaceAll('%i', instance).split(' --');
      const given = Object.fromEntries(flags.map((flag) => flag.split(' ')));
      services[instance] = machine.launch(command, { ...given, ...ports[instance] }, { NODE_EXTRA_CA_CERTS: tlsCa });
    }
    return stdout;
  }

  for (const machine of [host, gateway]) {
    onTestFinished(() => machine.close());
    writeFileSync(machine.path('onem2m@.service'), on(machine, blocks('Installing, on every machine', 'ini')[0]));
  }
  const lamp = gateway.path('lamp/brightness');
  mkdirSync(gateway.path('lamp'));
  writeFileSync(lamp, '0\n');
  copyFileSync(tlsCert, host.path('fullchain.pem'));
  copyFileSync(tlsKey, host.path('privkey.pem'));
  writeFileSync(host.path('in-cse.json'), on(host, blocks('Starting the cloud, once', 'json')[0]));
  const [operator] = (await run(host, blocks('Starting the cloud, once', 'sh')[0])).split('\n');
  await services['in-cse'].untilLine(/listening/);

  const [onHost, onGateway] = blocks('Adding a home and a phone', 'sh').map((block) => block.trim().split('\n'));
  expect([...onHost, ...onGateway]).toHaveLength(5);
  const [homeCode, phoneCode] = (await run(host, onHost[0])).split('\n');
  await run(host, onHost.slice(1).join('\n').replace('PHONE_CODE', phoneCode));
  await run(gateway, onGateway.join('\n').replace('HOME_CODE', homeCode));

  const untilHomeRuns = async () => {
    for (const step of [/^home-1 .* registered with/, /^gateway_ae .* set up/, /^light_ae1 .* set up/])
      await services.home.untilLine(step);
  };
  await untilHomeRuns();

  const ca = readFileSync(tlsCa);
  const call = (method: string, path: string, headers: object, body?: object) =>
    plain(`https://127.0.0.1:${phone}${path}`, { method, ca, headers }, body && JSON.stringify(body));
  const link = await services.anna.until('the link', async () =>
    readFileSync(host.path('data/anna.pairing.txt'), 'utf8'),
  );
  expect((await call('GET', '/api/homes', {})).status).toBe(403);
  const paired = await call('POST', '/pair', {}, { secret: link.trim().split('#').at(-1) });
  expect(paired.headers['set-cookie'][0]).toMatch(/samesite=strict; secure; httponly$/);
  const headers = { Cookie: paired.headers['set-cookie'][0].split(';')[0], 'Content-Type': 'application/json' };
  const target = await services.home.until('the light', async () => {
    return JSON.parse((await call('GET', '/api/homes', headers)).text).homes[0].lights[0].id;
  });
  const switchTo = (state: string) =>
    until(
      `the lamp to be ${state}`,
      async () => (await call('PUT', '/api/state', headers, { target, state })).status === 200,
    );
  await switchTo('ON');
  await expect.poll(() => readFileSync(lamp, 'utf8').trim()).toBe('1');

  // Its code is used up, so the home comes back with the token that it has kept.
  expect(await services.home.stop()).toEqual({ code: 0, signal: null });
  services.home.launch();
  await untilHomeRuns();
  await switchTo('OFF');
  await expect.poll(() => readFileSync(lamp, 'utf8').trim()).toBe('0');

  const homesSeenBy = async (origin: string, token: string) => {
    const headers = { 'X-M2M-Origin': origin, 'X-M2M-RI': '1', 'X-M2M-RVI': '3', Authorization: `Bearer ${token}` };
    return JSON.parse((await plain(`https://127.0.0.1:${cloud}/server?fu=1&ty=16`, { ca, headers })).text)['m2m:uril'];
  };
  const { token } = JSON.parse(readFileSync(host.path('data/Canna.joined.json'), 'utf8'));
  expect(await homesSeenBy('Canna', token)).toEqual([]);
  expect(await homesSeenBy('Coperator', operator)).toHaveLength(1);
  await run(host, `${/`(onem2m token revoke \S+ --deregister)`/.exec(PAGE)![1]} --config /etc/onem2m/in-cse.json`);
  await expect.poll(() => homesSeenBy('Coperator', operator)).toEqual([]);
}, 180_000);
