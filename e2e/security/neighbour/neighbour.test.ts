// A second tenant with valid tokens sends random valid requests at the first. Seeded, so a failure repeats;
// FUZZ_SEED and FUZZ_SCALE search further.
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { transportTo } from '#ae/test/over-bindings.js';
import { errorResponse, OneM2MError, Operation, standardModel } from '#core';
import { urlOf } from '#cse/test/bindings/support.js';
import { scratchFolder, testCseBelow } from '#cse/test/support/cse.js';
import { csr, neighbourhood } from '#cse/test/support/neighbours.js';
import { AE } from '#cse/test/support/secured.js';
import { receiver } from '#testing/receiver.js';
import { usePostgres } from '#testing/use-postgres.js';
import { PARAMETERS } from './arbitraries.js';
import { anything, type Attack, creations, FAR_OFF, HONEST, NEWCOMER, OWN, vocabularyFor } from './attacks.js';
import { type Scene, type Target, targetAt, victimIn } from './victim.js';

const SEED = Number(process.env.FUZZ_SEED ?? 25);
const SCALE = Number(process.env.FUZZ_SCALE ?? 1);

/** Returns what sends an attack, and gives its answer. */
async function attacker({ cloud, home, otherPhone, otherHome }: Scene, binding: string) {
  const open = async (url: string, id: string, token: string) => {
    const send = await transportTo(url, id, { secrets: { token }, isVisitor: true });
    return (request: object) =>
      send(request).catch((error: unknown) => {
        // A refusal by the binding, such as for a parameter that it cannot carry, is an answer. Silence is not.
        if (!(error instanceof OneM2MError) || [4008, 5103].includes(error.status)) throw error;
        return errorResponse(error);
      });
  };
  const toCloud = {
    Cphone2: await open(urlOf(cloud, binding), 'Cphone2', otherPhone.token),
    '/home-2': await open(urlOf(cloud, binding), '/home-2', otherHome.token),
  };
  const toHome = await open(home.url, '/home-2', otherHome.token);
  return ({ sender, way }: Attack, request: any): Promise<any> => {
    if (way === 'home') return toHome(request);
    if (way === 'cloud' || !HONEST.includes(sender) || !request.to.startsWith('/home-1/'))
      return toCloud[sender.id](request);
    const answer = home.cse.handle(request, {
      binding: 'polling',
      format: 'json',
      identity: '/in-cse',
      via: ['/in-cse'],
    });
    return expect
      .poll(() => Promise.race([answer, undefined]), { interval: 1 })
      .toBeDefined()
      .then(() => answer);
  };
}

const postgres = usePostgres();

test.each([
  { kind: 'SQLite', binding: 'http', rounds: 2, newStore: async () => join(scratchFolder(), 'cse.db') },
  { kind: 'lowdb', binding: 'ws', rounds: 1, newStore: async () => join(scratchFolder(), 'cse.json') },
  { kind: 'PostgreSQL', binding: 'mqtt', rounds: 1, newStore: () => postgres.newStore() },
])(
  'a neighbour learns and changes nothing, on $kind over $binding',
  { timeout: 300_000 * SCALE },
  async ({ binding, rounds, newStore }) => {
    const common = { privateRegistrations: true, maxRate: 0 };
    const scene = await neighbourhood({
      cloud: { ...common, store: await newStore(), mqttPort: 0 },
      home: { ...common, store: await newStore(), cseName: 'home_gateway' },
      binding,
    });
    const { cloud, phone, otherPhone, otherHome } = scene;
    const victim = await victimIn(scene, SEED);
    const before = await victim.state();
    const [send, inbox] = [await attacker(scene, binding), await receiver()];
    const children = [...cloud.cse.behaviours.values()].flatMap(({ virtualChildren = {} }) =>
      Object.keys(virtualChildren),
    );
    const shown = (seen: unknown) => victim.secrets.filter((secret) => JSON.stringify(seen).includes(secret));
    const belowBase = victim.targets.filter(({ to }) => !to.endsWith('/-'));
    const sent = new Set<unknown>();
    const statuses = new Set<number>();
    let count = 0;

    const run = async (attack: Attack, own: Target[]) => {
      const { target, sender } = attack;
      const request: any = {
        ...attack.request,
        to: target.to,
        fr: sender.fr,
        rqi: `attack-${count++}`,
      };
      const isTheirs = victim.targets.some(({ to }) => target.to.startsWith(to));
      if (request.oet) request.oet = isTheirs ? FAR_OFF : '1';
      // Nothing limits how long its own channel, or a request to its own registration, may keep it waiting.
      if (!isTheirs) request.rqet = '250';
      const answer = await send(attack, request).catch((error: unknown) => {
        if (isTheirs) throw new Error(`held: ${JSON.stringify(request)}`, { cause: error });
        return errorResponse(error);
      });
      const story = JSON.stringify({ way: attack.way, request, answer });
      expect(shown(answer), story).toEqual([]);
      expect(answer.rsc, story).not.toBe(5000);
      if (belowBase.some(({ to }) => target.to.startsWith(to))) {
        const twin = await send(attack, { ...request, to: `${target.to}/nothing`, rqi: `${request.rqi}-twin` });
        expect(twin.rsc, `it tells a resource from none: ${story}`).toBe(answer.rsc);
      }
      for (const each of [`op ${request.op}`, `ty ${request.ty}`, ...Object.keys(request)]) sent.add(each);
      statuses.add(answer.rsc);
      const [root, made] = Object.entries<any>(answer.pc ?? {})[0] ?? [];
      if (answer.rsc === 2001 && made?.ri) own.push(targetAt(`/in-cse/${made.ri}`, root!));
      return answer.rsc;
    };

    for (let round = 0; round < rounds * SCALE; round++) {
      // It may have deleted its own registrations.
      await otherPhone.create('-', 'ae', { ...AE, rn: 'phone2', poa: [inbox.url] });
      await otherHome.create('-', 'csr', csr('/home-2', { poa: [inbox.url] }));
      const own = [...OWN];
      const words = vocabularyFor(victim.targets, inbox.url);
      const seed = SEED + round;
      for (const [index, creation] of creations(victim.targets, own, words, seed).entries()) {
        // The model does not know every rule of a type, so a draw that breaks one is followed by another.
        const draws = fc.sample(creation, { seed: seed * 1000 + index, numRuns: 6, unbiased: true });
        for (const attack of draws) if (![4000, 5001].includes(await run(attack, own))) break;
      }
      const others = anything(victim.targets, own, words, [...children, 'nothing'], seed);
      for (const attack of fc.sample(others, { seed, numRuns: 300, unbiased: true })) await run(attack, own);
      // What it has stored, and the results of its non-blocking requests.
      for (const client of [otherPhone, otherHome]) expect(shown((await client.get('-?rcn=4')).text)).toEqual([]);
      expect(await victim.state()).toEqual(before);
    }
    expect(shown(inbox.received)).toEqual([]);

    expect((await phone.create('/home-1/-/lamp/light', 'cin', { con: 'OFF' })).rsc).toBe(2001);
    await expect.poll(() => victim.lampInbox.received.at(-1)?.sgn.nev.rep['m2m:cin']?.con).toBe('OFF');
    const { token } = await cloud.holder(`/${NEWCOMER}`);
    await testCseBelow(cloud, NEWCOMER, { token, cseName: 'home_gateway' });

    const operations = Object.values(Operation).map((op) => `op ${op}`);
    const types = standardModel.types.map((ty) => `ty ${ty}`);
    expect([...sent]).toEqual(expect.arrayContaining([...operations, ...types, ...PARAMETERS]));
    expect([...statuses]).toEqual(expect.arrayContaining([2000, 2001, 4103]));
  },
);
