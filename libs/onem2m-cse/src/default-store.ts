import { existsSync } from 'node:fs';
import type { Cse } from './cse.js';

export function defaultStore(cseId: string, extension = 'db'): string {
  return `data${cseId}.${extension}`;
}

/** The demo keeps NAME.json where a CSE by itself keeps NAME.db, so devices would seem to vanish. */
export function warnOfDemoStore({ cseId, log }: Cse): void {
  const demos = defaultStore(cseId, 'json');
  if (!existsSync(demos)) return;
  log.warn(`this is the home in ${defaultStore(cseId)}, not the demo's; to run that one, add --store ${demos}`);
}
