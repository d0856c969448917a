import { StartupError } from '#runtime';

function reason(cause: unknown): string {
  return (cause instanceof Error ? cause.message : String(cause)).replace(/\s+/g, ' ').slice(0, 200);
}

export function inUse(file: string): StartupError {
  return new StartupError(`The store ${file} is in use by another process. Stop that one, or give another --store.`);
}

export function damaged(file: string, cause: unknown): StartupError {
  return new StartupError(
    `The store ${file} is damaged or is no oneM2M store (${reason(cause)}), and was left as it is. ` +
      'Restore a backup, or move the file away to start empty.',
    { cause },
  );
}

export function unreadable(file: string, cause: unknown): StartupError {
  return new StartupError(
    `The store ${file} cannot be opened (${reason(cause)}). ` +
      'Give --store a file that this user may read and write, on a disk with free space.',
    { cause },
  );
}

export function assertFormat(file: string, found: unknown, known: number): void {
  if (found === known) return;
  if (typeof found !== 'number' || found < known) throw damaged(file, 'it has no format version');
  throw new StartupError(
    `The store ${file} has the newer format ${found}, and this release reads format ${known}. ` +
      'Upgrade onem2m-kit, or give another --store.',
  );
}
