import { afterAll, beforeAll } from 'vitest';
import { lackOf } from '#build/system.mjs';
import { TestPostgres } from './postgres.js';

/** One cluster for the tests of the calling file or `describe`. Without a server, a test that uses it is left out. */
export function usePostgres(): TestPostgres {
  const postgres = new TestPostgres();
  if (!lackOf('postgresql')) beforeAll(async () => void (await postgres.create()));
  afterAll(() => postgres.close());
  return postgres;
}
