import { messageOf } from '#core';
import { oneLine } from './logger.js';
import { type Program, readSettings } from './settings/read-settings.js';
import type { SettingDefinitions, SettingsOf } from './settings/setting.js';

export interface Service {
  stop(): Promise<void>;
}

const LONGEST_STOP_MS = 10_000;

/**
 * Runs a service as this process: reads its settings, starts it, and stops it on SIGINT or SIGTERM, or when
 * a parent that holds an IPC channel dies. A failure to start ends the process with one line.
 */
export async function runProcess<D extends SettingDefinitions>(
  program: Program<D>,
  start: (settings: SettingsOf<D>, stopping: AbortSignal) => Promise<Service>,
): Promise<void> {
  const fail = (error: unknown): never => {
    process.stderr.write(`${program.name}: ${oneLine(messageOf(error))}\n`);
    process.exit(1);
  };
  const stopping = new AbortController();
  const starting = Promise.resolve().then(() => start(readSettings(program), stopping.signal));
  const stop = (): void => {
    if (stopping.signal.aborted) return;
    stopping.abort();
    setTimeout(() => fail(`did not stop within ${LONGEST_STOP_MS / 1000} s`), LONGEST_STOP_MS);
    starting.then((service) => service.stop()).then(() => process.exit(0), fail);
  };
  process.on('SIGINT', stop).on('SIGTERM', stop).on('disconnect', stop);
  if (process.send && !process.connected) stop();
  // A reader of the log that goes away, or a full disk under it, must not take the service down.
  process.stdout.on('error', () => undefined);
  await starting.catch(fail);
}
