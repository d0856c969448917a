/** The flags that choose a lamp. */
import type { AppSettings } from 'onem2m-kit/ae';
import { quote } from '#core';
import { flagOf, loadSecrets, type Logger, type Setting, setting, StartupError } from '#runtime';
import { fileLamp } from './file-lamp.js';
import { type Driver, type Lamp, virtualLamp } from './lamp.js';
import { BASE_TOPIC, baseTopicSetting, brokerSetting, brokerUrl, TOPIC_PART } from './zigbee/broker-settings.js';

const FILE = 'file:';
const BROKER_FLAGS = { url: '--lamp-broker', ca: '--tls-ca' };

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

/** Give this as the application's `settings`, and a `Bulb` without a lamp of its own follows the flags. */
export const LAMP_SETTINGS: {
  readonly lamp: Setting<string>;
  readonly lampBroker: Setting<string | undefined>;
  readonly lampDevice: Setting<string | undefined>;
  readonly lampBaseTopic: Setting<string>;
} = {
  lamp,
  lampBroker: brokerSetting('ONEM2M_LAMP_BROKER'),
  lampDevice: setting.text('NAME', "The bulb's friendly name in Zigbee2MQTT", undefined, TOPIC_PART),
  lampBaseTopic: baseTopicSetting,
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
  const { ZigbeeLamp } = await import('./zigbee-lamp.js');
  const tls = loadSecrets({ tlsCa: settings.tlsCa });
  return new ZigbeeLamp({ url: brokerUrl(broker, log), base, tls, flags: BROKER_FLAGS }, device);
}
