import { describe, expect, test } from 'vitest';
import { usePostgres } from '#testing/use-postgres.js';
import { copyOfFixture, databaseOfFixture, expected, resources } from '#store/test/released.js';
import { testCse } from '../support/cse.js';

const postgres = usePostgres();

describe.each([
  { kind: 'SQLite', old: async () => copyOfFixture('db') },
  { kind: 'lowdb', old: async () => copyOfFixture('json') },
  { kind: 'PostgreSQL', old: () => databaseOfFixture(postgres) },
])('a $kind store of format 1', ({ old }) => {
  test('is served, and its waiting notifications are sent', async () => {
    const sent: string[] = [];
    const http = { send: async (_url: string, { rqi }: any) => (sent.push(rqi), { rsc: 2000, rqi }) };
    const identity = { cseId: '/mn-cse', cseName: 'home_gateway', store: await old() };
    const { admin } = await testCse(identity, { senders: { http } });
    for (const { root, attributes } of resources.slice(1).filter(({ attributes }) => attributes.ty !== 15)) {
      expect((await admin.get(attributes.ri)).body).toMatchObject({ [root]: { rn: attributes.rn, ct: attributes.ct } });
    }
    const owed = expected.queues.filter(({ name }: any) => name.startsWith('outbox ')).flatMap((q: any) => q.entries);
    expect(owed).not.toEqual([]);
    await expect.poll(() => sent).toEqual(expect.arrayContaining(owed.map(({ item }: any) => item.rqi)));
  });
});
