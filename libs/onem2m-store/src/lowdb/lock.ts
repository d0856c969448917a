import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { constants } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { createServer } from 'node:net';
import { dirname } from 'node:path';
import { inUse } from '../local/refusals.js';

export type Unlock = () => Promise<void>;

/** From fcntl.h of macOS and the BSDs. */
const O_EXLOCK = 0x20;
/** Node releases pad a shorter abstract socket name differently, and would miss each other's lock. */
const SOCKET_NAME_BYTES = 108;

/** Node has no file locks, so this holds something else that the system frees when the process ends, however it ends. */
export async function lock(file: string): Promise<Unlock> {
  try {
    return await (['linux', 'android', 'win32'].includes(process.platform) ? holdName(file) : holdFile(file));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code === 'EADDRINUSE' || code === 'EAGAIN' ? inUse(file) : error;
  }
}

async function holdName(file: string): Promise<Unlock> {
  const { dev, ino } = await stat(dirname(file), { bigint: true });
  // The system reuses the number of a deleted folder, and containers reuse paths, so the name has both.
  const name = `onem2m-store-${createHash('sha256').update(`${dev}:${ino}:${file}`).digest('hex')}`;
  const path = process.platform === 'win32' ? `\\\\.\\pipe\\${name}` : `\0${name}`.padEnd(SOCKET_NAME_BYTES, '-');
  const server = createServer((socket) => socket.destroy()).unref();
  await once(server.listen({ path, exclusive: true }), 'listening');
  return async () => void (await once(server.close(), 'close'));
}

async function holdFile(file: string): Promise<Unlock> {
  const handle = await open(`${file}-lock`, constants.O_CREAT | constants.O_RDWR | constants.O_NONBLOCK | O_EXLOCK);
  return () => handle.close();
}
