import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { exchanges, guideIdentities, Replay } from '../../tools/conformance/src/index.js';
import { describeCallFlows } from '../guide/call-flows.js';
import { type Flags, Sandbox } from '../support/index.js';
import { usePostgres } from '../support/use-postgres.js';

const postgres = usePostgres();

describe.each(['json', 'xml'] as const)("the guide's exchanges on PostgreSQL in %s", (format) => {
  const sandbox = new Sandbox();
  let replay: Replay | undefined;

  beforeAll(async () => {
    const inCse = await sandbox.start('in-cse', { store: await postgres.newStore() });
    const mnCse = await sandbox.start('mn-cse', { store: await postgres.newStore(), registrar: inCse.url });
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

const flags: Flags = {};
beforeAll(async () => {
  Object.assign(flags, { 'in-store': await postgres.newStore(), 'mn-store': await postgres.newStore() });
});
describeCallFlows("the guide's call flows on PostgreSQL", 'json', flags);

test('the call flows ran on PostgreSQL', async () => {
  for (const store of Object.values(flags)) {
    expect(await postgres.query('SELECT id FROM onem2m_resources WHERE type = 2', String(store))).not.toEqual([]);
  }
});
