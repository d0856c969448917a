/** What `onem2m home` runs: the home's CSE, the gateway application and, with --lamp, a light. */
import { resolve } from 'node:path';
import { LAMP_SETTINGS } from 'onem2m-kit/home-lighting';
import { allSettings } from '#cse';
import { keepToken } from '../demo/keyring.js';
import { type Plan, type PlannedProcess, urlAt } from '../demo/plan.js';
import { passedOn, withGiven } from '../passed-on.js';
import { joinSetting, type Membership, proxySetting, setting, type SettingsOf } from '#runtime';

const { host, port, poa, logLevel, tlsCa, tlsCert, behindNat } = allSettings;

const ownSettings = {
  join: joinSetting,
  data: setting.text('DIR', 'Where the home is kept between runs', 'data'),
  allow: setting.many(setting.text('AE-ID', 'A phone that may use this home, such as Canna')),
  lightPort: setting.integer('The port of the light that --lamp starts', 9091, { max: 65535 }),
  behindNat: { ...behindNat, description: `${behindNat.description} (default: true)`, fallback: true },
  port: { ...port, fallback: 8081 },
  proxy: proxySetting,
  ...{ host, poa, logLevel, tlsCa, tlsCert },
};

/** Joining decides these, and a home always has credentials. */
const DECIDED = ['cseId', 'registrar', 'registrarId', 'registrarName', 'token', 'tokenFile', 'credentials', 'insecure'];
const forCse = passedOn(allSettings, [...DECIDED, ...Object.keys(ownSettings)]);
const forLight = passedOn({
  ...LAMP_SETTINGS,
  lamp: {
    ...LAMP_SETTINGS.lamp,
    description: `Also run a light. ${LAMP_SETTINGS.lamp.description}`,
    fallback: undefined,
  },
});

export const homeSettings = { ...ownSettings, ...forLight, ...forCse };
export type HomeSettings = SettingsOf<typeof ownSettings>;

export async function planHome(settings: HomeSettings, { id, cseId: cloud }: Membership): Promise<Plan> {
  const { host, port, poa, tlsCa, tlsCert, proxy, behindNat, lightPort } = settings;
  const data = resolve(settings.data);
  const credentials = resolve(data, 'home.credentials.json');
  // The supervisor learns from the log that a process listens, so it drops unwanted levels itself.
  const logLevel = settings.logLevel === 'trace' || settings.logLevel === 'debug' ? settings.logLevel : 'info';
  const local = urlAt(host, port);
  // A certificate names the machine, not its loopback address.
  const cse = tlsCert ? (poa.find((each) => each.startsWith('https:')) ?? local.replace('http:', 'https:')) : local;
  const application = async (name: string): Promise<PlannedProcess['flags']> => {
    const tokenFile = resolve(data, `C${name}.token`);
    await keepToken(tokenFile, credentials, `C${name}`);
    return { cse, name, data, tokenFile, tlsCa, logLevel };
  };
  // Spelled out, a phone needs no discovery, which a cloud with private registrations does not permit.
  const allow = settings.allow.flatMap((phone) => (phone.startsWith('C') ? [phone, `${cloud}/${phone}`] : [phone]));

  const store = 'store' in settings && settings.store ? undefined : resolve(data, `${id.slice(1)}.db`);
  const homeCse: PlannedProcess = {
    ...{ label: id.slice(1), role: 'mn-cse', command: 'mn-cse', stage: 0, url: cse },
    flags: { cseId: id, data, store, credentials, host, port, poa, tlsCa, tlsCert, behindNat, logLevel },
    env: proxy ? { ONEM2M_PROXY: proxy } : {},
  };
  const plan: PlannedProcess[] = [
    withGiven(homeCse, forCse, settings),
    {
      ...{ label: 'gateway_ae', role: 'gateway', command: 'gateway-ae', stage: 1 },
      flags: { ...(await application('gateway_ae')), allow },
    },
  ];
  if (!Object.entries(settings).some(([key, value]) => key in forLight && value !== undefined)) return plan;
  const light: PlannedProcess = {
    ...{ label: 'light_ae1', role: 'light', command: 'light-ae1', stage: 1, url: urlAt('127.0.0.1', lightPort) },
    flags: { ...(await application('light_ae1')), port: lightPort },
  };
  return [...plan, withGiven(light, forLight, settings)];
}
