// The first tenant: a home and its phone, with a resource of every type that can be made from the model.
import fc from 'fast-check';
import { expect } from 'vitest';
import { type ResourceDeclaration, ResourceType, standardModel } from '#core';
import type { Client } from '#cse/test/support/cse.js';
import { csr, type neighbourhood } from '#cse/test/support/neighbours.js';
import { AE } from '#cse/test/support/secured.js';
import { deadUrl, receiver } from '#testing/receiver.js';
import { bodyOf, oneOfEachType } from './arbitraries.js';

export type Scene = Awaited<ReturnType<typeof neighbourhood>>;

export interface Target {
  to: string;
  declaration: ResourceDeclaration;
}

/** In every name, label and content that the neighbour has not been told. */
const SECRET = 'zsecret';
const FINDABLE = ['-/default_acp'];

export const targetAt = (to: string, root: string): Target => ({ to, declaration: standardModel.resource(root)! });

/** Below the given resources, and below what it has made: each type once for a known name, and once for a known ID. */
async function furnish(client: Client, tops: Target[], seed: number) {
  const host = tops[0]!.to.split('/', 2).join('/');
  const [targets, secrets] = [[...tops], [] as string[]];
  let wanted = oneOfEachType(seed).filter(({ creatable }) => creatable);
  for (let pass = 0; pass < 3; pass++) {
    for (const declaration of wanted) {
      const { root, ty, fields } = declaration;
      const parent = targets.find((each) => each.declaration.children.includes(ty));
      if (!parent) continue;
      const texts = targets.map(({ to }) => to);
      const words = { texts, hints: { con: [SECRET], acor: [['Cshed']], acop: [63], nu: [texts.slice(0, 1)] } };
      for (const rn of [`known${ty}`, `${SECRET}${ty}`]) {
        for (const body of fc.sample(bodyOf(declaration, 'create', words, 0), { seed: seed + pass, numRuns: 8 })) {
          Object.assign(body[root]!, { rn }, fields.lbl && { lbl: [SECRET] });
          const made = await client.send('POST', parent.to, body, { 'Content-Type': `application/json;ty=${ty}` });
          if (made.rsc !== 2001) continue;
          const isNamed = rn.startsWith('known');
          targets.push({ to: isNamed ? `${parent.to}/${rn}` : `${host}/${made.value.ri}`, declaration });
          if (isNamed) secrets.push(made.value.ri);
          break;
        }
      }
    }
    wanted = wanted.filter((declaration) => !targets.some((each) => each.declaration === declaration));
  }
  return { targets, secrets };
}

export async function victimIn({ cloud, home, lamp, light, instance, acp, phone }: Scene, seed: number) {
  const [lampInbox, phoneInbox, away] = [await receiver(), await receiver(), await deadUrl()];
  const homeAdmin = await home.holder('CAdmin');
  await lamp.update('Clamp', 'ae', { poa: [lampInbox.url], lbl: [SECRET] });
  await phone.update('Cphone1', 'ae', { poa: [phoneInbox.url], lbl: [SECRET] });
  await lamp.update('Clamp', 'ae', { acpi: FINDABLE });
  await phone.update('Cphone1', 'ae', { acpi: FINDABLE });
  const everyEvent = { enc: { net: [1, 2, 3, 4] } };
  for (const to of ['Clamp', light.ri]) await lamp.make(to, 'sub', { nu: ['Clamp'], ...everyEvent });
  await phone.make('Cphone1', 'sub', { nu: ['Cphone1'], ...everyEvent });
  // A second home of this tenant's, which is switched off.
  await (await cloud.holder('/cabin')).make('-', 'csr', csr('/cabin', { poa: [away], acpi: FINDABLE }));

  const targets = [
    targetAt('/home-1/-', 'm2m:cb'),
    targetAt('/cabin/-', 'm2m:cb'),
    targetAt('/home-1/in-cse', 'm2m:csr'),
    targetAt('/in-cse/home-1', 'm2m:csr'),
    targetAt('/home-1/-/lamp', 'm2m:ae'),
    targetAt('/in-cse/Cphone1', 'm2m:ae'),
    targetAt('/home-1/-/lamp/light', 'm2m:cnt'),
    targetAt('/home-1/-/lamp/light/la', 'm2m:cin'),
  ];
  const ports = [lampInbox.url, phoneInbox.url, away, home.url].map((url) => new URL(url).host);
  const secrets = [SECRET, instance.ri, light.ri, acp.ri, ...ports];
  for (const [cse, admin, id] of [[home, homeAdmin, '/home-1'] as const, [cloud, cloud.admin, '/in-cse'] as const]) {
    await (await cse.holder(`C${SECRET}`)).make('-', 'ae', { ...AE, acpi: FINDABLE });
    const shed = await cse.holder('Cshed');
    await shed.make('-', 'ae', { ...AE, rn: 'shed', acpi: FINDABLE });
    await admin.make('-', 'nod', { rn: 'node', ni: SECRET });
    for (const [client, top] of [
      [shed, targetAt(`${id}/-/shed`, 'm2m:ae')],
      [admin, targetAt(`${id}/-/node`, 'm2m:nod')],
    ] as const) {
      const made = await furnish(client, [top], seed);
      targets.push(...made.targets);
      secrets.push(...made.secrets);
    }
  }
  const made = new Set(targets.map(({ declaration }) => declaration.ty));
  const { accessControlPolicy, group, subscription, pollingChannel, flexContainer, timeSeriesInstance } = ResourceType;
  expect([...made]).toEqual(
    expect.arrayContaining([
      accessControlPolicy,
      group,
      subscription,
      pollingChannel,
      flexContainer,
      timeSeriesInstance,
    ]),
  );

  const dialled: string[] = [];
  home.cse.observers.add((exchange) => exchange.direction === 'out' && dialled.push(exchange.url));
  const onTheCloud = ['home-1', 'cabin', 'Cphone1', 'Cshed', '-/node'];
  return {
    targets,
    secrets,
    lampInbox,
    /** What no request of the neighbour's may change. */
    async state() {
      const trees = [homeAdmin.get('-?rcn=4'), ...onTheCloud.map((to) => cloud.admin.get(`${to}?rcn=4`))];
      const replies = await Promise.all(trees);
      expect(replies.map(({ rsc }) => rsc)).toEqual(replies.map(() => 2000));
      return {
        resources: replies.map(({ body }) => body),
        notifications: [...lampInbox.received, ...phoneInbox.received].map(({ text }) => text),
        dialled: dialled.filter((url) => !home.settings.registrar.includes(url)),
      };
    },
  };
}
