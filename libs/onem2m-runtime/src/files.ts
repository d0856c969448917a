/** Writing files so that they survive a crash, on every system. */
import { open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** On Windows a virus scanner or an indexer opens each new file for a moment, and meanwhile it cannot be moved. */
const BUSY = ['EPERM', 'EBUSY', 'EACCES'];
const PAUSES_MS = [10, 20, 40, 80, 150, 300, 400, 500, 500];

function isBusy(error: unknown): boolean {
  return BUSY.includes((error as NodeJS.ErrnoException).code ?? '');
}

/** Tries a rename or a removal again for two seconds while another program holds the file. */
export async function retryWhileBusy(operation: () => Promise<void>): Promise<void> {
  for (const pause of PAUSES_MS) {
    try {
      return await operation();
    } catch (error) {
      if (!isBusy(error)) throw error;
      await sleep(pause);
    }
  }
  return operation();
}

/** Blocks the process while it waits, so it is for rare writes only. */
export function retryWhileBusySync(operation: () => void): void {
  for (const pause of PAUSES_MS) {
    try {
      return operation();
    } catch (error) {
      if (!isBusy(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  operation();
}

/** A new or renamed entry survives a power cut only once its folder is synced. Windows has no such call. */
export async function syncFolder(folder: string): Promise<void> {
  if (process.platform === 'win32') return;
  const handle = await open(folder, 'r');
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** After a crash at any moment the file holds the old content or the new, whole. */
export async function replaceFile(file: string, content: string | Uint8Array, mode = 0o600): Promise<void> {
  const draft = `${file}.tmp`;
  const handle = await open(draft, 'w', mode);
  try {
    try {
      await handle.writeFile(content);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await retryWhileBusy(() => rename(draft, file));
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
  await syncFolder(dirname(file));
}
