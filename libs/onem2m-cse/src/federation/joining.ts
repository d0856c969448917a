import { createLogger, membershipOf, wasGiven } from '#runtime';
import type { CseSettings } from '../settings.js';

/** What an MN-CSE knows of itself and its registrar once it has joined. `settings` are as they were read. */
export async function joinedSettings(settings: CseSettings, stopping?: AbortSignal): Promise<Partial<CseSettings>> {
  if (!settings.join && settings.registrar.length === 0) return {};
  const hasRegistrar = wasGiven(settings, 'registrar');
  const membership = await membershipOf({
    kind: 'CSE',
    program: 'mn-cse',
    id: wasGiven(settings, 'cseId') ? settings.cseId.replace(/^\/?/, '/') : undefined,
    url: hasRegistrar ? settings.registrar[0] : undefined,
    defaultUrl: settings.registrar[0],
    settings,
    log: createLogger('mn-cse', settings.logLevel),
    stopping,
  });
  if (!membership) return {};
  const { id, token, url, cseId, cseName, spId } = membership;
  return {
    cseId: id,
    token,
    registrarId: cseId,
    registrarName: cseName,
    ...(!hasRegistrar && { registrar: [url] }),
    ...(!wasGiven(settings, 'spId') && { spId }),
  };
}
