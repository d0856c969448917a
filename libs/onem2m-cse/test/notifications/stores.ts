import { join } from 'node:path';
import { usePostgres } from '#testing/use-postgres.js';
import { scratchFolder } from '../support/cse.js';

/** For `describe.each`. `store` gives the address of a new one. */
export function everyStore() {
  const postgres = usePostgres();
  return [
    { kind: 'SQLite', store: () => join(scratchFolder(), 'cse.db') },
    { kind: 'lowdb', store: () => join(scratchFolder(), 'cse.json') },
    { kind: 'PostgreSQL', store: () => postgres.newStore() },
  ];
}
