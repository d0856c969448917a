import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { exchanges, guideIdentities, Replay } from '#conformance';
import { Sandbox } from '../support/index.js';

/** The guide's two variants use the same names, so each gets CSEs of its own. */
export function describeExchanges(title: string, newStore = async (file: string) => file) {
  describe.each(['json', 'xml'] as const)(`${title} in %s`, (format) => {
    const sandbox = new Sandbox();
    let replay: Replay | undefined;

    beforeAll(async () => {
      const inCse = await sandbox.start('in-cse', { store: await newStore(sandbox.path('in.json')) });
      const mnCse = await sandbox.start('mn-cse', {
        store: await newStore(sandbox.path('mn.json')),
        registrar: inCse.url,
      });
      await mnCse.untilHealth((health) => health.registered);
      replay = await Replay.start({
        in: { ...guideIdentities.in, url: inCse.url },
        mn: { ...guideIdentities.mn, url: mnCse.url },
        format,
      });
    });
    afterAll(async () => {
      replay?.close();
      await sandbox.close();
    });

    for (const exchange of exchanges(format)) {
      test(`${exchange.clause} ${exchange.title}`, async () => {
        const { differences, ...messages } = await replay!.play(exchange);
        expect(differences, JSON.stringify(messages, null, 2)).toEqual([]);
      });
    }
  });
}
