import { createLogger, membershipOf, wasGiven } from '#runtime';
import type { AppSettings, NetworkSettings } from './settings.js';

/** What an application knows once it has joined. `settings` are as they were read, and `program` is its default name. */
export async function joinedSettings(
  program: string,
  settings: AppSettings,
  { join, proxy }: Partial<NetworkSettings>,
  stopping?: AbortSignal,
): Promise<Partial<AppSettings>> {
  const hasCse = wasGiven(settings, 'cse');
  const membership = await membershipOf({
    kind: 'AE',
    program,
    id: wasGiven(settings, 'name') ? `C${settings.name}` : undefined,
    url: hasCse ? settings.cse : undefined,
    defaultUrl: settings.cse,
    settings: { ...settings, join, proxy },
    log: createLogger(settings.name, settings.logLevel),
    stopping,
  });
  if (!membership) return {};
  return { name: membership.id.slice(1), token: membership.token, cse: hasCse ? settings.cse : membership.url };
}
