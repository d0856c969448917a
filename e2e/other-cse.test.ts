// The applications on a CSE with habits that ours lacks. A proxy before our CSEs plays those that ACME showed.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { homesOf, Sandbox, startApp, startCses, tap } from './support/index.js';

async function withOtherHabits(cse: { url: string }) {
  const links = new Map<string, string>();
  const relinked: string[] = [];
  const server = createServer(async (request, response) => {
    const { url = '', method } = request;
    const body = await text(request);
    const headers = Object.entries(request.headers).filter(([name]) => /^(x-m2m-|accept$|content-type$)/.test(name));
    const reply = await fetch(cse.url + url, { method, headers: headers as any, body: body || undefined }).catch(
      () => undefined,
    );
    if (!reply) return void response.destroy();
    let rsc = reply.headers.get('x-m2m-rsc') ?? '';
    let content: any = JSON.parse((await reply.text().catch(() => '')) || '{}');
    const resource: any = Object.values(content)[0];
    if (rsc === '2004' && body.includes('acpi')) relinked.push(resource.rn);
    if (resource?.ty === 1) links.set(resource.rn, resource.ri);
    // A policy that was linked by name reads back as its ID.
    if (resource?.acpi) resource.acpi = resource.acpi.map((link) => links.get(link.split('/').at(-1)) ?? link);
    // The limit applies before the filter.
    if (content['m2m:uril'] && /[?&]lim=/.test(url)) content['m2m:uril'] = [];
    // The CSEBase links a policy that is not for applications to read or link.
    if (resource?.rn === 'default_acp') [rsc, content] = ['4103', { 'm2m:dbg': 'no' }];
    response.writeHead(Number(rsc) < 4000 ? 200 : 400, { 'X-M2M-RSC': rsc, 'Content-Type': 'application/json' });
    response.end(JSON.stringify(content));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, relinked };
}

test('the home works where acpi reads back as IDs, lim comes first and no default policy is to be had', async () => {
  const sandbox = new Sandbox();
  onTestFinished(() => sandbox.close());
  const { inCse, mnCse } = await startCses(sandbox);
  const [cloud, home] = [await withOtherHabits(inCse), await withOtherHabits(mnCse)];
  const [, light, phone] = await Promise.all([
    startApp(sandbox, 'gateway-ae', home),
    startApp(sandbox, 'light-ae1', home),
    startApp(sandbox, 'smartphone-ae', cloud),
  ]);
  await phone.until('the light in the group', async () => (await homesOf(phone))[0]?.lights[0]?.grouped);
  await light.kill();
  await light.start();
  await light.untilHealth((health) => health.ready);
  await tap(phone, 'all', 'ON');
  await light.untilHealth((health) => health.light === 'ON');
  expect(home.relinked.sort()).toEqual(['gateway_ae', 'light_ae1']);

  const headers = { 'X-M2M-Origin': 'Csmartphone_ae', 'X-M2M-RI': '1', 'X-M2M-RVI': '3' };
  expect((await fetch(`${inCse.url}/server/smartphone_ae/phone_acp`, { headers })).status).toBe(200);
}, 90_000);
