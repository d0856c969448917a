import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { JSONFile } from 'lowdb/node';
import { isRecord, messageOf } from '#core';
import { StartupError } from '#runtime';

const FORMAT = 1;

/** What an application remembers between runs. */
export interface State<T> {
  readonly data: Readonly<T>;
  /** Applies the changes at once, and resolves when the file has them. */
  save(changes: Partial<T>): Promise<void>;
}

/** A file that cannot be read is refused, never overwritten. */
export async function openState<T extends object>(folder: string, name: string, defaults: T): Promise<State<T>> {
  const path = join(folder, `${name}.state.json`);
  const file = new JSONFile<unknown>(path);
  const refuse = (cause: string, cure = 'move it away, or choose another folder with --data'): never => {
    throw new StartupError(`cannot use the state file ${path}: ${cause}; ${cure}`);
  };
  const stored = await mkdir(folder, { recursive: true })
    .then(() => file.read())
    .catch((error: unknown) => refuse(messageOf(error)));
  const { format, state } = isRecord(stored) ? stored : { format: stored === null && FORMAT, state: {} };
  if (typeof format === 'number' && format > FORMAT) refuse(`it has the newer format ${format}`, 'upgrade onem2m-kit');
  if (format !== FORMAT || !isRecord(state)) return refuse("it is not an application's state");
  const data = { ...defaults, ...state };
  return { data, save: (changes) => file.write({ format: FORMAT, state: Object.assign(data, changes) }) };
}
