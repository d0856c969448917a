/** An LED's `brightness` or a GPIO's `value` in Linux's sysfs. */
import { constants, open, readFile, realpath } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Lamp } from './lamp.js';
import type { LightState } from './light-state.js';

const { O_RDONLY, O_WRONLY, O_TRUNC, O_NONBLOCK } = constants;
const LONGEST_LEVEL = 32;
/** A call that is stuck in the kernel holds one of Node's four threads for files. */
const MOST_STUCK = 2;

const CURES: Readonly<Record<string, string>> = {
  ENOENT: 'does not exist; check the path, and for a pin the gpio-led overlay (docs/lamps.md)',
  EACCES: 'is closed to this user; grant access with a udev rule (docs/lamps.md)',
  EPERM: 'may not be written; a GPIO needs "out" in its direction file',
};

/** The file's text, which is digits or nothing. A mistyped path must not cost another file its content. */
async function levelIn(path: string): Promise<string> {
  const handle = await open(path, O_RDONLY | O_NONBLOCK);
  try {
    if (!(await handle.stat()).isFile()) throw new Error(`${path} is no file; name the brightness or value file`);
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(LONGEST_LEVEL));
    const text = buffer.toString('latin1', 0, bytesRead).trim();
    if (bytesRead < LONGEST_LEVEL && /^\d*$/.test(text)) return text;
    throw new Error(`${path} holds something other than a number; name the brightness or value file`);
  } finally {
    await handle.close();
  }
}

/** One write in place: sysfs has no renaming, and a file that we created would only hide a wrong path. */
async function put(path: string, level: string): Promise<void> {
  const handle = await open(path, O_WRONLY | O_TRUNC | O_NONBLOCK);
  try {
    await handle.write(`${level}\n`);
  } finally {
    await handle.close();
  }
}

function beside(path: string, name: string): Promise<string> {
  return readFile(join(dirname(path), name), 'latin1').catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return '';
    throw error;
  });
}

async function read(path: string): Promise<LightState> {
  // An ordinary file is empty for a moment while someone writes it.
  const level = (await levelIn(path)) || (await sleep(50).then(() => levelIn(path)));
  if (level === '') throw new Error(`${path} is empty`);
  return Number(level) > 0 ? 'ON' : 'OFF';
}

async function write(path: string, state: LightState): Promise<void> {
  await levelIn(path);
  if (state === 'OFF') return put(path, '0');
  const file = await realpath(path);
  if (basename(file) !== 'brightness') return put(path, '1');
  // Only 0 ends a trigger. Any other level would leave the LED blinking (the kernel's sysfs-class-led).
  if (/\[(?!none\])/.test(await beside(file, 'trigger'))) await put(path, '0');
  await put(path, /^[1-9]\d*/.exec(await beside(file, 'max_brightness'))?.[0] ?? '1');
}

export function fileLamp(path: string): Lamp {
  let calls = 0;
  async function guarded<T>(call: () => Promise<T>): Promise<T> {
    if (calls === MOST_STUCK) throw new Error(`${path} does not answer`);
    calls++;
    try {
      return await call();
    } catch (error) {
      const cure = CURES[(error as NodeJS.ErrnoException).code ?? ''];
      throw cure ? new Error(`${path} ${cure}`, { cause: error }) : error;
    } finally {
      calls--;
    }
  }
  return { read: () => guarded(() => read(path)), write: (state) => guarded(() => write(path, state)) };
}
