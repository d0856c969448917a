import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { exchanges, guideIdentities, Replay } from '../../tools/conformance/src/index.js';
import { Sandbox, startCses } from '../support/index.js';

// The guide's two variants use the same names, so each gets CSEs of its own.
describe.each(['json', 'xml'] as const)("the guide's exchanges in %s", (format) => {
  const sandbox = new Sandbox();
  let replay: Replay | undefined;

  beforeAll(async () => {
    const { inCse, mnCse } = await startCses(sandbox);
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
