import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { plain } from '#cse/test/support/secured.js';
import { DEMO_PORTS, startDemo } from '../support/running-demo.js';
import { Sandbox, tap } from '../support/index.js';

let sandbox: Sandbox;
beforeEach(() => void (sandbox = new Sandbox()));
afterEach(() => sandbox.close());

const secret = (name: string) => readFileSync(sandbox.path(`data/secrets/${name}`), 'utf8').trim();
const secrets = () => Object.fromEntries(readdirSync(sandbox.path('data/secrets')).map((name) => [name, secret(name)]));

test('--secure asks for credentials, guards every page, and keeps its secrets between runs', async () => {
  const { demo, at, get } = await startDemo(sandbox, { secure: true, 'log-level': 'debug' });
  const asPhone = { 'X-M2M-Origin': 'Csmartphone_ae', 'X-M2M-RI': 'r', 'X-M2M-RVI': '3' };
  const status = async (headers: object) =>
    (await get(DEMO_PORTS.inCse, '/~/mn-cse/home_gateway/light_ae1/light/la', headers)).headers.get('x-m2m-rsc');
  expect(await status(asPhone)).toBe('4107');
  expect(await status({ ...asPhone, Authorization: `Bearer ${secret('Csmartphone_ae.token')}` })).toBe('2000');

  const tls = (port: number) => at(port).url.replace('http', 'https');
  const { phone, frontPage, light1, mnCse } = DEMO_PORTS;
  for (const page of [at(phone).url, at(frontPage).url, tls(light1), `${tls(mnCse)}/_console/`]) {
    const open = (headers: object) => plain(page, { headers, ca: secret('ca.pem'), servername: 'localhost' });
    const own = await open({ Origin: new URL(page).origin });
    expect([page, own.status]).toEqual([page, 200]);
    expect(own.headers['content-security-policy']).toMatch(/default-src '(self|none)'/);
    for (const headers of [{ Host: 'rebound.example' }, { Origin: 'https://site.example' }])
      expect([page, headers, (await open(headers)).status]).toEqual([page, headers, 403]);
  }

  const made = secrets();
  expect(statSync(sandbox.path('data/secrets')).mode & 0o077).toBe(0);
  expect(demo.output).not.toMatch(/onem2m_[\w-]{43}|PRIVATE KEY/);
  await demo.stop();
  rmSync(sandbox.path('data/secrets/Clight_ae1.token'));
  await demo.launch().untilLine(/^The home is ready/);
  const changed = Object.entries(secrets()).filter(([name, text]) => made[name] !== text);
  expect(changed.map(([name]) => name).sort()).toEqual(['Clight_ae1.token', 'mn-cse.credentials.json']);
  expect(await tap(at(phone), 'all', 'ON')).toMatchObject({ status: 200, failures: [] });
  await demo.stop();
});

test("the IN-CSE of --behind-nat could not connect to the MN-CSE's port if it tried", async () => {
  const { demo, at } = await startDemo(sandbox, { 'behind-nat': true, lights: 1 });
  const ask = (path: string, origin: string, ty?: number, body?: object) => {
    const type = `application/json${ty ? `;ty=${ty}` : ''}`;
    const headers = { 'X-M2M-Origin': origin, 'X-M2M-RI': 'r', 'X-M2M-RVI': '3', 'Content-Type': type };
    return plain(
      at(DEMO_PORTS.inCse).url + path,
      { method: body ? 'POST' : 'GET', headers },
      body && JSON.stringify(body),
    );
  };
  expect((await ask('/~/mn-cse/home_gateway/light_ae1/light', 'Csmartphone_ae')).rsc).toBe(2000);
  const twin = { rn: 'twin', csi: '/twin', cb: '/twin/twin', rr: true, srv: ['3'], poa: [at(DEMO_PORTS.mnCse).url] };
  expect((await ask('/-', '/twin', 16, { 'm2m:csr': twin })).rsc).toBe(2001);
  expect(await ask('/~/twin/twin', 'Csmartphone_ae')).toMatchObject({
    rsc: 5103,
    text: expect.stringContaining('--deny-target'),
  });
  await demo.stop();
});

test.each([
  [{ secure: true, binding: 'coap' }, 'CoAP has no DTLS'],
  [{ secure: true, insecure: true }, 'contradict'],
])('refuses %j', async (flags, reason) => {
  const demo = sandbox.launch('demo', flags);
  expect((await demo.exited()).code).not.toBe(0);
  expect(demo.output).toContain(reason);
});
