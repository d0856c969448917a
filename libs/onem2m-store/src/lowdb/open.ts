import { access, constants } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Low } from 'lowdb';
import type { Engine } from '../local/engine.js';
import { documentOf, MIGRATIONS } from './document.js';
import { DurableFile } from './durable-file.js';
import { lock } from './lock.js';
import { LowdbEngine } from './lowdb-engine.js';

export async function openLowdb(file: string, migrations = MIGRATIONS): Promise<Engine> {
  const unlock = await lock(file);
  try {
    const empty = documentOf({ counter: 0, resources: [], queues: [] });
    const adapter = new DurableFile(file, migrations);
    const low = new Low(adapter, empty);
    await low.read();
    if (low.data === empty) await low.write();
    for (const path of [file, dirname(file)]) await access(path, constants.W_OK);
    return new LowdbEngine(low, adapter, unlock);
  } catch (error) {
    await unlock();
    throw error;
  }
}
