import { existsSync } from 'node:fs';
import { StartupError } from '#runtime';
import { InUseError, reason } from './local/refusals.js';
import { kindOf, prepareFile } from './location.js';
import { lowdbCopier } from './lowdb/copier.js';
import { type Copier, type Saved, stillRunning } from './snapshot.js';
import { sqliteCopier } from './sqlite/copier.js';

export interface Copied {
  resources: number;
  queued: number;
}

async function copierOf(location: string): Promise<Copier> {
  const kind = kindOf(location);
  if (kind === 'postgres') return (await import('./postgres/copier.js')).postgresCopier;
  return kind === 'sqlite' ? sqliteCopier : lowdbCopier;
}

/** Copies a store as it is at one moment into a missing or empty one. With `alone`, no CSE may run on the source. */
export async function copyStore(from: string, to: string, { alone = false } = {}): Promise<Copied> {
  const [source, target] = [await copierOf(from), await copierOf(to)];
  const isFile = (location: string): boolean => kindOf(location) !== 'postgres';
  if (isFile(from) && !existsSync(from)) throw new StartupError(`There is no store ${from}. Check the path.`);
  const place = (location: string): Promise<string> | string => (isFile(location) ? prepareFile(location) : location);
  const copied = { resources: 0, queued: 0 };
  let records: AsyncGenerator<Saved> | undefined;
  let writing = false;

  async function* counted(first: Saved, rest: AsyncIterable<Saved>): AsyncGenerator<Saved> {
    yield first;
    for await (const saved of rest) {
      copied['resource' in saved ? 'resources' : 'queued']++;
      yield saved;
    }
  }

  try {
    const origin = await place(from);
    records = source.read(origin, alone);
    // Opens the source, so that its refusal comes before the target is touched.
    const first = (await records.next()).value as Saved;
    const destination = await place(to);
    if (destination === origin) throw new StartupError('The source and the target are one store. Give a new target.');
    writing = true;
    await target.write(destination, counted(first, records));
    return copied;
  } catch (error) {
    if (error instanceof InUseError) throw stillRunning(writing ? to : from);
    if (error instanceof StartupError) throw error;
    throw new StartupError(`The copy failed (${reason(error)}). Put that right and run it again.`, { cause: error });
  } finally {
    await records?.return(undefined);
  }
}
