import { existsSync } from 'node:fs';
import { mkdir, realpath } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { StartupError } from '#runtime';
import type { Engine } from './local/engine.js';
import { syncFolder } from './local/files.js';
import { LocalStore } from './local/local-store.js';
import { unreadable } from './local/refusals.js';
import { openLowdb } from './lowdb/open.js';
import { openSqlite } from './sqlite/open.js';
import type { Store } from './store.js';

const engines = new Map<string, (file: string) => Promise<Engine>>([
  ['.db', openSqlite],
  ['.json', openLowdb],
]);

/** Opens `NAME.db` (SQLite) or `NAME.json` (lowdb), and creates it and its folders if they are missing. */
export async function openStore(location: string): Promise<Store> {
  const scheme = /^[a-z][a-z0-9+.-]+:\/\//i.exec(location)?.[0];
  const open = scheme ? undefined : engines.get(extname(location).toLowerCase());
  if (!open) {
    // The rest of a URL may hold a password.
    const shown = JSON.stringify(scheme ? `${scheme}...` : location);
    throw new StartupError(`${shown} is no kind of store. Give --store NAME.db for SQLite or NAME.json for lowdb.`);
  }
  try {
    return new LocalStore(await open(await prepareFolder(resolve(location))));
  } catch (error) {
    throw error instanceof StartupError ? error : unreadable(location, error);
  }
}

/** Returns the file's real path, so that two names for one file meet at one lock. */
async function prepareFolder(file: string): Promise<string> {
  const folder = dirname(file);
  const first = await mkdir(folder, { recursive: true });
  for (let made = folder; first && made.length >= first.length; made = dirname(made)) await syncFolder(dirname(made));
  return existsSync(file) ? realpath(file) : join(await realpath(folder), basename(file));
}
