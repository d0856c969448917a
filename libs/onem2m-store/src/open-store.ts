import { StartupError } from '#runtime';
import type { Report } from './format.js';
import { LocalStore } from './local/local-store.js';
import { unreadable } from './local/refusals.js';
import { kindOf, prepareFile } from './location.js';
import { openLowdb } from './lowdb/open.js';
import { openSqlite } from './sqlite/open.js';
import type { Store } from './store.js';

/** Opens `NAME.db` (SQLite), `NAME.json` (lowdb) or `postgres://...`, and creates the file or tables if missing. */
export async function openStore(location: string, report?: Report): Promise<Store> {
  const kind = kindOf(location);
  if (kind === 'postgres')
    return (await import('./postgres/postgres-store.js')).PostgresStore.open(location, undefined, report);
  try {
    const file = await prepareFile(location);
    return new LocalStore(await (kind === 'sqlite' ? openSqlite(file, { report }) : openLowdb(file)));
  } catch (error) {
    throw error instanceof StartupError ? error : unreadable(location, error);
  }
}
