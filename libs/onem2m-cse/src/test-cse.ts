import { rmSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { completeSettings } from '#runtime';
import type { CseOptions, RunningCse } from './index.js';
import { allSettings, type CseSettings } from './settings.js';
import { launch } from './start.js';

/**
 * Starts a real CSE for a test: inside this process, silent, on a free port and with an empty store that needs no
 * native code. `stop()` removes the store, and so does the end of the process.
 */
export async function startTestCse(options: CseOptions = {}): Promise<RunningCse> {
  const folder = await mkdtemp(join(tmpdir(), 'onem2m-cse-'));
  const remove = (): void => {
    process.off('exit', remove);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  process.on('exit', remove);
  const { port = 0, logLevel = 'silent', store = join(folder, 'cse.json') } = options;
  try {
    const started = await launch(
      completeSettings(allSettings, { ...options, port, logLevel, store } as Partial<CseSettings>),
    );
    return { url: started.url, stop: () => started.stop().finally(remove) };
  } catch (error) {
    remove();
    throw error;
  }
}
