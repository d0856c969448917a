/** `--profile`: named sets of ordinary settings. Nothing below this file knows which profile is on. */
import { type Preset, type Setting, setting, StartupError } from '#runtime';
import type { CseSettings } from './settings.js';

type Profile = (settings: CseSettings) => Partial<CseSettings>;

const isMiddleNode = ({ registrar = [] }: Partial<CseSettings>): boolean => registrar.length > 0;

const PROFILES: Readonly<Record<string, Profile>> = {
  /** The standard's text, wherever the default is kinder. */
  strict: () => ({ policiesBindOwner: true, requireAttribute: true, unverifiedUrls: true }),

  mobius: (settings) => ({
    ...(isMiddleNode(settings)
      ? { registrar: ['http://127.0.0.1:7579'], registrarId: '/Mobius2', registrarName: 'Mobius' }
      : { port: 7579, cseId: '/Mobius2', cseName: 'Mobius' }),
    // Its devices expect a broker beside the CSE. Whoever asks for any free port wants no fixed one for that.
    ...(!isMiddleNode(settings) && !settings.mqtt && { mqttPort: settings.port === 0 ? 0 : 1883 }),
    allowAll: true,
    lenientHttp: true,
    structuredSur: true,
    unverifiedUrls: true,
  }),

  om2m: (settings) => ({
    ...(isMiddleNode(settings) ? { port: 8282, cseName: 'mn-name', registrarName: 'in-name' } : { cseName: 'in-name' }),
    admin: 'admin:admin',
    lenientHttp: true,
  }),
};

const NAMES = Object.keys(PROFILES);

const profile: Preset = {
  ...setting.text(NAMES.join('|'), "Defaults for test suites, or for another CSE's programs", undefined, {
    test: (name) => NAMES.includes(name),
    expected: `one of ${NAMES.join(', ')}`,
  }),
  implies: (name, settings) => PROFILES[name]?.(settings as CseSettings) ?? {},
};

export const profileSettings = {
  profile: profile as Setting<string | undefined>,
  policiesBindOwner: setting.toggle('An AE or CSE has only the rights that its acpi gives it on its own resource'),
  requireAttribute: setting.toggle('Answer 4004 to a retrieve of attributes (atrl) of which the resource has none'),
  unverifiedUrls: setting.toggle('Up to Release 3, send no verification request to a URL in nu'),
};

export function checkProfileSettings({ profile, credentials }: CseSettings): void {
  if (credentials === undefined || profile === undefined || profile === 'strict') return;
  throw new StartupError(`--profile ${profile} trusts every originator, which defeats --credentials; drop one of them`);
}
