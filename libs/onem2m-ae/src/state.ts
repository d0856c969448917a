import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { JSONFile } from 'lowdb/node';
import { isRecord, messageOf } from '#core';
import { replaceFile, StartupError } from '#runtime';

type Fields = Record<string, unknown>;

/** The first takes a file of format 1 to 2, the next 2 to 3, and so on. The file changes with its next save. */
const MIGRATIONS: readonly ((file: Fields) => Fields)[] = [];

/** What an application remembers between runs. */
export interface State<T> {
  readonly data: Readonly<T>;
  /** Applies the changes at once, and resolves when the file has them. */
  save(changes: Partial<T>): Promise<void>;
}

/** lowdb's own writer does not fsync, so a power cut could leave an empty file, which the next start refuses. */
function writeDurably(path: string, content: Fields): Promise<void> {
  return replaceFile(path, `${JSON.stringify(content, null, 2)}\n`);
}

/** A file that cannot be read is refused, never overwritten. */
export async function openState<T extends object>(
  folder: string,
  name: string,
  defaults: T,
  migrations = MIGRATIONS,
): Promise<State<T>> {
  const path = join(folder, `${name}.state.json`);
  const format = migrations.length + 1;
  const refuse = (cause: string, cure = 'move it away, or choose another folder with --data'): never => {
    throw new StartupError(`cannot use the state file ${path}: ${cause}; ${cure}`);
  };
  const stored = await mkdir(folder, { recursive: true })
    .then(() => new JSONFile<unknown>(path).read())
    .catch((error: unknown) => refuse(messageOf(error)));
  const file = stored === null ? { format, state: {} } : isRecord(stored) ? stored : {};
  const found = Number.isInteger(file.format) ? Number(file.format) : 0;
  if (found > format) refuse(`it has the newer format ${found}`, 'upgrade onem2m-kit');
  const { state } =
    found < 1 ? { state: undefined } : migrations.slice(found - 1).reduce((old, step) => step(old), file as Fields);
  if (!isRecord(state)) return refuse("it is not an application's state");

  const data = { ...defaults, ...state };
  let last: Promise<unknown> = Promise.resolve();
  /** The write that has not begun, which every save until then shares. */
  let next: Promise<void> | undefined;
  return {
    data,
    save(changes) {
      Object.assign(data, changes);
      next ??= last.then(() => {
        next = undefined;
        return writeDurably(path, { format, state: data });
      });
      last = next.catch(() => undefined);
      return next;
    },
  };
}
