import { beforeAll, expect, test } from 'vitest';
import { describeCallFlows } from '../guide/call-flows.js';
import { describeExchanges } from '../guide/exchanges.js';
import type { Flags } from '../support/index.js';
import { usePostgres } from '#testing/use-postgres.js';
import { describeNeeding } from '#testing/needs.js';

const postgres = usePostgres();

describeNeeding('postgresql', 'the replay', () => {
  describeExchanges("the guide's exchanges on PostgreSQL", () => postgres.newStore());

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
});
