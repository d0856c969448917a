import { StartupError } from '#runtime';

export function reason(cause: unknown): string {
  return (cause instanceof Error ? cause.message : String(cause)).replace(/\s+/g, ' ').slice(0, 200);
}

export class InUseError extends StartupError {}

export function inUse(file: string): StartupError {
  return new InUseError(`The store ${file} is in use by another process. Stop that one, or give another --store.`);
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
