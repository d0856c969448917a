/** `--profile`: named sets of ordinary settings. Nothing below this file knows which profile is on. */
import { flagOf, type Preset, type Setting, setting, StartupError } from '#runtime';
import type { CseSettings } from './settings.js';

type Profile = (settings: CseSettings) => Partial<CseSettings>;

const isMiddleNode = ({ registrar = [] }: Partial<CseSettings>): boolean => registrar.length > 0;

const PROFILES: Readonly<Record<string, Profile>> = {
  /** The standard's text, wherever the default is kinder. */
  strict: (settings) => ({
    ...(isMiddleNode(settings) && { remoteCseName: settings.cseId.replace(/^\//, '') }),
    aeContactList: true,
    decimalCoordinates: true,
    defaultTargetPolicy: true,
    openTargets: true,
    policiesBindOwner: true,
    requireAttribute: true,
    spRelativeReferences: true,
    strictDeadlines: true,
    strictHttp: true,
    unverifiedUrls: true,
  }),

  mobius: (settings) => ({
    ...(isMiddleNode(settings)
      ? { registrar: ['http://127.0.0.1:7579'], registrarId: '/Mobius2', registrarName: 'Mobius' }
      : { port: 7579, cseId: '/Mobius2', cseName: 'Mobius' }),
    // Its devices expect a broker beside the CSE. Whoever asks for any free port wants no fixed one for that.
    ...(!isMiddleNode(settings) && !settings.mqtt && { mqttPort: settings.port === 0 ? 0 : 1883 }),
    allowAll: true,
    dialect: 'mobius',
    lenientHttp: true,
    openBroker: true,
    structuredSur: true,
    unverifiedUrls: true,
  }),

  om2m: (settings) => ({
    ...(isMiddleNode(settings) ? { port: 8282, cseName: 'mn-name', registrarName: 'in-name' } : { cseName: 'in-name' }),
    admin: 'admin:admin',
    dialect: 'om2m',
    guest: 'guest:guest',
    lenientHttp: true,
    sharedAdmin: true,
  }),
};

const profile: Preset = {
  ...setting.choice("Defaults for test suites, or for another CSE's programs", Object.keys(PROFILES), ''),
  fallback: undefined,
  implies: (name, settings) => PROFILES[name]?.(settings as CseSettings) ?? {},
};

export const profileSettings = {
  profile: profile as Setting<string | undefined>,
  policiesBindOwner: setting.toggle('An AE or CSE has only the rights that its acpi gives it on its own resource'),
  requireAttribute: setting.toggle('Up to Release 3, answer 4004 to atrl when the resource has none of the attributes'),
  spRelativeReferences: setting.toggle('From Release 4 on, a resource ID in a result of rcn 6 begins with the CSE-ID'),
  strictDeadlines: setting.toggle('Answer 4000 to an oet after rqet or rset, and keep no result beyond its rqet'),
  strictHttp: setting.toggle(
    'Refuse ty outside a create; answer with m2m:uri in Content-Location, always a Content-Type, and 5.0 for a decimal',
  ),
  unverifiedUrls: setting.toggle('Up to Release 3, send no verification request to a URL in nu'),
  openTargets: setting.toggle(
    'From Release 4 on and without credentials, an AE that links no policy may accept any subscriber',
  ),
  dialect: setting.choice(
    'Read and answer requests of Releases 1 and 2 as that CSE does',
    ['none', 'mobius', 'om2m'],
    'none',
  ),
  openBroker: setting.toggle('The embedded broker also carries topics outside /oneM2M, between any of its clients'),
  guest: setting.text('ID', 'An originator that may retrieve and discover the CSEBase and whatever links no policy'),
  sharedAdmin: setting.toggle("Serve another CSE's admin as this one's, if both have the same --admin"),
};

/** What the profiles for other CSEs' programs loosen would undo credentials. */
const LOOSE = ['dialect', 'openBroker', 'guest', 'sharedAdmin'] as const;

export function checkProfileSettings(settings: CseSettings): void {
  const { profile, credentials } = settings;
  if (credentials === undefined) return;
  if (profile !== undefined && profile !== 'strict') {
    throw new StartupError(
      `--profile ${profile} trusts every originator, which defeats --credentials; drop one of them`,
    );
  }
  const loose = LOOSE.find((key) => settings[key] !== profileSettings[key].fallback);
  if (loose) throw new StartupError(`--${flagOf(loose)} is for a CSE without --credentials; drop one of them`);
}
