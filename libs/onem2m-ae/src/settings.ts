import { type Format, formats, isName, NAME_RULE } from '#core';
import {
  commonSettings,
  type ConnectionSettings,
  connectionSettings,
  joinSetting,
  type LogLevel,
  maxIdleTimeSetting,
  originSetting,
  proxySetting,
  type ServerSettings,
  serverSettings,
  type Setting,
  setting,
} from '#runtime';

/** What comes from a CSE wraps content that was within the CSE's own limits, perhaps many times over. */
export const MAX_NOTIFICATION = 16 * 1024 * 1024;
export const MAX_NESTING = 1024;

/** The settings of every application. Each is a flag, an `ONEM2M_*` variable and a key of the config file. */
export interface AppSettings extends ConnectionSettings, ServerSettings {
  /** The registrar's URL. Its scheme chooses the binding. */
  readonly cse: string;
  /** The name of the AE's resource. The AE-ID is `C` and this name. */
  readonly name: string;
  readonly format: Format;
  /** The folder for the application's state. */
  readonly data: string;
  readonly host: string;
  /** Without a port the application does not listen, so it has no pages, and notifications need MQTT, WebSocket or `behindNat`. */
  readonly port: number | undefined;
  readonly poa: readonly string[];
  /** It polls for its notifications, so the CSE never connects to it. */
  readonly behindNat: boolean;
  /** Every browser must be paired, also on loopback. */
  readonly pair: boolean;
  readonly logLevel: LogLevel;
  /** In bytes. */
  readonly maxBody: number;
}

/** Further settings of every application. One of its own with the same name takes the place of any of these. */
export interface NetworkSettings {
  /** A code from `onem2m invite`. */
  readonly join: string | undefined;
  readonly proxy: string | undefined;
  /** In milliseconds. */
  readonly maxIdleTime: number;
  readonly allowConnect: readonly string[];
}

export const networkSettings: { [K in keyof NetworkSettings]: Setting<NetworkSettings[K]> } = {
  join: joinSetting,
  proxy: proxySetting,
  maxIdleTime: maxIdleTimeSetting,
  allowConnect: setting.many(originSetting("An origin that this application's pages may call, such as a CSE's")),
};

export type AppDefaults = Pick<AppSettings, 'name'> & Partial<Pick<AppSettings, 'cse' | 'format' | 'port'>>;

export function appSettings(defaults: AppDefaults): { [K in keyof AppSettings]: Setting<AppSettings[K]> } {
  const common = commonSettings(0);
  return {
    cse: setting.url('The URL of the CSE to register with', defaults.cse ?? 'http://127.0.0.1:8081'),
    name: setting.text('NAME', 'The name to register under; the AE-ID is C and this name', defaults.name, {
      test: isName,
      expected: NAME_RULE,
    }),
    format: setting.choice('The format of requests and notifications', formats, defaults.format ?? 'json'),
    data: setting.text('DIR', "The folder for the application's state", 'data'),
    ...common,
    port: { ...common.port, fallback: defaults.port },
    behindNat: setting.toggle('Poll the CSE for notifications, where it cannot connect to this application'),
    pair: setting.toggle('Open the pages to paired browsers only, also on loopback, as behind a proxy'),
    ...connectionSettings,
    ...serverSettings,
    maxBody: setting.integer('The largest notification', MAX_NOTIFICATION, { min: 1, placeholder: 'BYTES' }),
  };
}
