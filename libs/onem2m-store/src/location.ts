import { accessSync, constants, existsSync } from 'node:fs';
import { mkdir, realpath } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { StartupError, syncFolder } from '#runtime';

export type Kind = 'sqlite' | 'lowdb' | 'postgres';

const kinds = new Map<string, Kind>([
  ['.db', 'sqlite'],
  ['.json', 'lowdb'],
  ['postgres://', 'postgres'],
  ['postgresql://', 'postgres'],
]);

export function kindOf(location: string): Kind {
  const scheme = /^\s*[a-z][a-z0-9+.:-]+:\/\//i.exec(location)?.[0];
  const kind = kinds.get((scheme ?? extname(location)).toLowerCase());
  if (kind) return kind;
  // A URL, a mistyped one or a list of connection keywords may hold a password.
  const shown = JSON.stringify(scheme ? `${scheme}...` : location.replace(/([:=]).*/s, '$1...'));
  throw new StartupError(
    `${shown} is no kind of store. Give NAME.db for SQLite, NAME.json for lowdb, or postgres://USER@HOST/DATABASE.`,
  );
}

export function isInReadOnlyFolder(file: string): boolean {
  try {
    accessSync(dirname(file), constants.W_OK);
    return false;
  } catch {
    return true;
  }
}

/** Makes the file's folders. Returns its real path, so that two names for one file meet at one lock. */
export async function prepareFile(location: string): Promise<string> {
  const file = resolve(location);
  const folder = dirname(file);
  const first = await mkdir(folder, { recursive: true });
  for (let made = folder; first && made.length >= first.length; made = dirname(made)) await syncFolder(dirname(made));
  return existsSync(file) ? realpath(file) : join(await realpath(folder), basename(file));
}
