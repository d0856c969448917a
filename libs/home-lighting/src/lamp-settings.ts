/** The flags that choose a lamp. */
import type { AppSettings } from 'onem2m-kit/ae';
import { quote } from '#core';
import { flagOf, isInTheClear, loadSecrets, type Logger, type Setting, setting, StartupError } from '#runtime';
import { fileLamp } from './file-lamp.js';
import { type Driver, type Lamp, virtualLamp } from './lamp.js';

const FILE = 'file:';
const BASE_TOPIC = 'zigbee2mqtt';

const lamp: Setting<string> = {
  description: 'The lamp: virtual, file:PATH for an LED or GPIO file of Linux, or zigbee2mqtt',
  placeholder: 'LAMP',
  fallback: 'virtual',
  parse(value) {
    const text = typeof value === 'string' ? value.trim() : '';
    if (/^(virtual|zigbee2mqtt|file:.+)$/.test(text)) return text;
    // A broker's URL may have landed here, with its password.
    const given = JSON.stringify(value)?.includes('@') ? "a broker's URL (--lamp-broker)" : quote(value);
    throw new Error(`must be virtual, file:PATH or zigbee2mqtt, not ${given}`);
  },
};

function isBrokerUrl(text: string): boolean {
  try {
    const { protocol, hostname, username, password, pathname, search, hash } = new URL(text);
    decodeURIComponent(`${username}:${password}`);
    // An unescaped / ? or # in a password ends the host early, and the login would be dialled and logged.
    return /^(mqtt|ws)s?:$/.test(protocol) && hostname !== '' && !(pathname + search + hash).includes('@');
  } catch {
    return false;
  }
}

const lampBroker: Setting<string | undefined> = {
  description: "Zigbee2MQTT's broker; ONEM2M_LAMP_BROKER keeps a login off the command line",
  placeholder: 'URL',
  fallback: undefined,
  parse(value) {
    if (typeof value === 'string' && isBrokerUrl(value.trim())) return value.trim();
    throw new Error('must be an mqtt, mqtts, ws or wss URL such as mqtt://127.0.0.1:1883, any login percent-encoded');
  },
};

const topicPart = {
  test: (text: string): boolean => !/[+#\p{Cc}]|\/$/u.test(text),
  expected: 'a name without +, # or a slash at its end',
};

/** Give this as the application's `settings`, and a `Bulb` without a lamp of its own follows the flags. */
export const LAMP_SETTINGS: {
  readonly lamp: Setting<string>;
  readonly lampBroker: Setting<string | undefined>;
  readonly lampDevice: Setting<string | undefined>;
  readonly lampBaseTopic: Setting<string>;
} = {
  lamp,
  lampBroker,
  lampDevice: setting.text('NAME', "The bulb's friendly name in Zigbee2MQTT", undefined, topicPart),
  lampBaseTopic: setting.text('TOPIC', "Zigbee2MQTT's base topic", BASE_TOPIC, topicPart),
};

type LampSettings = { readonly [K in keyof typeof LAMP_SETTINGS]?: string };

/** `own` is a lamp given in code. A flag that would have no effect is refused. */
export async function openDriver(settings: AppSettings & LampSettings, log: Logger, own?: Lamp): Promise<Driver> {
  const { lamp = 'virtual', lampBroker: broker, lampDevice: device, lampBaseTopic: base = BASE_TOPIC } = settings;
  if (own && lamp !== 'virtual') throw new StartupError('this light has a lamp of its own; leave out --lamp');
  if (lamp !== 'zigbee2mqtt') {
    const stray = (['lampBroker', 'lampDevice', 'lampBaseTopic'] as const).find(
      (key) => settings[key] !== undefined && settings[key] !== LAMP_SETTINGS[key].fallback,
    );
    if (stray) throw new StartupError(`--${flagOf(stray)} has no effect on this lamp; add --lamp zigbee2mqtt`);
    return { lamp: own ?? (lamp.startsWith(FILE) ? fileLamp(lamp.slice(FILE.length)) : virtualLamp()) };
  }
  if (broker === undefined || device === undefined)
    throw new StartupError('--lamp zigbee2mqtt needs --lamp-broker URL and --lamp-device NAME');
  const url = new URL(broker);
  if (url.password && isInTheClear(broker))
    log.warn("the password goes to the lamp's broker unencrypted; use an mqtts or wss URL");
  const { ZigbeeLamp } = await import('./zigbee-lamp.js');
  return new ZigbeeLamp({ url, base, device, ca: loadSecrets({ tlsCa: settings.tlsCa }).ca });
}
