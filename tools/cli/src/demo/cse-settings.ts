/** The demo takes every setting of the CSEs, except those with which it wires the home together. */
import { appSettings, networkSettings } from '#ae';
import { allSettings, cseSettings } from '#cse';
import { flagOf, type SettingDefinitions, variableOf } from '#runtime';
import { passedOn, withGiven } from '../passed-on.js';
import type { Plan } from './plan.js';
import { demoSettings } from './settings.js';

const BY_ITSELF = 'run in-cse or mn-cse by itself';

/** What to use in place of the settings that the demo decides. */
const DECIDED: Readonly<Record<string, readonly string[]>> = {
  'use --port-offset': ['port'],
  'use --in-store or --mn-store': ['store'],
  'use --binding': ['mqttPort', 'coapPort'],
  'use --secure': ['credentials', 'token', 'tokenFile', 'tlsCert', 'tlsKey', 'tlsCa'],
  [BY_ITSELF]: ['cseId', 'cseName', 'poa', 'mqtt', 'registrar', 'registrarId', 'registrarName', 'join', 'proxy'],
};

const decided = Object.entries(DECIDED).flatMap(([cure, keys]) => keys.map((key) => ({ key, cure })));

export const passedSettings = passedOn(allSettings, [...Object.keys(demoSettings), ...decided.map(({ key }) => key)]);

function pick(keep: (key: string) => boolean): SettingDefinitions {
  return Object.fromEntries(Object.entries(passedSettings).filter(([key]) => keep(key)));
}

/** Applications also get what they declare in the same way, such as --allow-host. */
export function withCseSettings(plan: Plan, settings: object): Plan {
  const [ofCse, ofApp]: SettingDefinitions[] = [cseSettings, { ...appSettings({ name: '' }), ...networkSettings }];
  const [cloud, shared] = [
    pick((key) => key in cseSettings),
    pick((key) => !!ofApp?.[key] && ofApp[key] === ofCse?.[key]),
  ];
  return plan.map((each) =>
    withGiven(each, each.role === 'mn-cse' ? passedSettings : each.role === 'in-cse' ? cloud : shared, settings),
  );
}

export function decidedFlagRefusal(args: readonly string[]): string | undefined {
  const found = decided.find(({ key }) => args.some((arg) => arg.split('=')[0] === `--${flagOf(key)}`));
  return found && `the demo sets --${flagOf(found.key)} itself; ${found.cure}`;
}

/** Such a variable may be meant for another command, so it only gets a warning. */
export function ignoredVariables(environment: NodeJS.ProcessEnv): string[] {
  const found = decided.filter(({ key }) => environment[variableOf(key)]);
  return found.map(({ key, cure }) => `${variableOf(key)} has no effect on the demo; ${cure}`);
}
