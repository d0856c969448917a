// A home behind NAT with credentials, all in the test's process but the gateway and the phones, which are the real ones.
import { writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { startCse } from 'onem2m-kit/cse';
import { expect } from 'vitest';
import { clientOf } from '#cse/test/support/cse.js';
import { addToken } from '#runtime';
import { Sandbox, startApp, until } from '../support/index.js';

export const POLICY = ['home/gateway_acp'];
export const AT_HOME = '/mn-cse/home';

export const definitionOf = (root: string, kind: string, name: string) =>
  `org.onem2m.${root.startsWith('hd') ? 'home' : 'common'}.${kind}.${name}`;

/** A phone with its page open. */
function pageOf(url: string) {
  const closing = new AbortController();
  const page = {
    home: undefined as any,
    close: () => closing.abort(),
    device: (ownName: string) => page.home?.devices.find((device: any) => device.ownName === ownName),
    module: (ownName: string, type: string) => page.device(ownName)?.modules.find((each: any) => each.type === type),
    async call(route: string, body?: object): Promise<any> {
      const [method, path] = route.split(' ');
      const headers = { 'Content-Type': 'application/json' };
      const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
      return { ...((await response.json()) as object), http: response.status };
    },
    /** Expects that it succeeds for every device. */
    async command(route: string, body: object) {
      const result = await page.call(route, body);
      expect(result).toMatchObject({ http: 200, failures: [] });
      return result;
    },
  };
  void (async () => {
    const { body } = await fetch(`${url}/api/events`, closing);
    const lines = createInterface({ input: Readable.fromWeb(body as any) }).on('error', () => undefined);
    lines.on('line', (line) => line.startsWith('data:') && (page.home = JSON.parse(line.slice(5)).homes[0]));
  })();
  return page;
}

export async function startHouse() {
  const sandbox = new Sandbox();
  const [cloudTokens, homeTokens] = ['cloud', 'home'].map((name) => sandbox.path(`${name}.credentials.json`));
  for (const file of [cloudTokens, homeTokens]) writeFileSync(file, '{}');
  const common = { port: 0, admin: 'Cadmin', logLevel: 'silent', maxRate: 100_000 } as const;
  const cloud = await startCse({ ...common, store: sandbox.path('cloud.db'), credentials: cloudTokens });
  const home = await startCse({
    ...common,
    ...{ cseId: '/mn-cse', cseName: 'home', store: sandbox.path('home.db'), credentials: homeTokens },
    ...{ registrar: cloud.url, behindNat: true, token: await addToken(cloudTokens, '/mn-cse') },
  });
  const credentialsFor = async (id: string, tokens = homeTokens) => {
    writeFileSync(sandbox.path(`${id}.token`), await addToken(tokens, id), { mode: 0o600 });
    return { 'token-file': sandbox.path(`${id}.token`) };
  };
  const clientFor = async (id: string) =>
    clientOf(home.url, id, { Authorization: `Bearer ${await addToken(homeTokens, id)}` });
  const phone = async (name: string, format: string) =>
    startApp(sandbox, 'smartphone-ae', cloud, { name, format, ...(await credentialsFor(`C${name}`, cloudTokens)) });
  const [gateway, ...phones] = await Promise.all([
    startApp(sandbox, 'gateway-ae', home, {
      allow: ['Cone', 'Ctwo'],
      format: 'xml',
      ...(await credentialsFor('Cgateway_ae')),
    }),
    phone('one', 'json'),
    phone('two', 'xml'),
  ]);
  await gateway.untilLine(/registered and set up/);
  const pages = phones.map(({ url }) => pageOf(url));
  const admin = await clientFor('Cadmin');

  return {
    sandbox,
    home,
    gateway,
    phones,
    pages,
    admin,
    credentialsFor,
    open: ({ url }: { url: string }) => pages[pages.push(pageOf(url)) - 1],
    /** An AE that joins by plain HTTP requests. */
    async join(rn: string, label = 'home-lighting:device') {
      const client = await clientFor(`C${rn}`);
      await client.make('-', 'ae', { rn, api: 'Nstranger', rr: false, srv: ['3'], lbl: [label], acpi: POLICY });
      await until('admission', async () => (await client.get('-/gateway_ae/containers_grp')).rsc === 2000);
      /** `modules` has the long name and the attributes for each root element. */
      const device = async (
        name: string,
        root: string,
        type: string,
        modules: Record<string, [string, object]>,
        own = {},
      ) => {
        await client.make(`-/${rn}`, root, { rn: name, cnd: definitionOf(root, 'device', type), acpi: POLICY, ...own });
        for (const [kind, [long, values]] of Object.entries(modules)) {
          const cnd = definitionOf(kind, 'moduleclass', long);
          await client.make(`-/${rn}/${name}`, kind, { rn: long, cnd, acpi: POLICY, ...values });
        }
      };
      return { ...client, device };
    },
    /** How many requests the home's CSE has had over a binding. */
    async requests() {
      const headers = { Authorization: `Bearer ${await addToken(homeTokens, 'Cadmin')}` };
      const text = await (await fetch(`${home.url}/metrics`, { headers })).text();
      return [...text.matchAll(/^onem2m_requests_total\S* (\d+)/gm)].reduce((sum, [, count]) => sum + Number(count), 0);
    },
    async stop() {
      for (const page of pages) page.close();
      await sandbox.close();
      await home.stop();
      await cloud.stop();
    },
  };
}
