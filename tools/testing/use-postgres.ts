import { afterAll, beforeAll } from 'vitest';
import { TestPostgres } from './postgres.js';

/** One cluster for the tests of the calling file or `describe`. */
export function usePostgres(): TestPostgres {
  const postgres = new TestPostgres();
  beforeAll(async () => void (await postgres.create()));
  afterAll(() => postgres.close());
  return postgres;
}
