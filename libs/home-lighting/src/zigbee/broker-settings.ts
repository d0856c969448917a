/** The flags that say where Zigbee2MQTT is, for the lamp and for the bridge. */
import { isInTheClear, type Logger, type Setting, setting } from '#runtime';

export const BASE_TOPIC = 'zigbee2mqtt';

export const TOPIC_PART = {
  test: (text: string): boolean => !/[+#\p{Cc}]|\/$/u.test(text),
  expected: 'a name without +, # or a slash at its end',
};

export const baseTopicSetting: Setting<string> = setting.text(
  'TOPIC',
  "Zigbee2MQTT's base topic",
  BASE_TOPIC,
  TOPIC_PART,
);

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

/** `variable` is the setting's name in the environment. */
export function brokerSetting(variable: string): Setting<string | undefined> {
  return {
    description: `Zigbee2MQTT's broker; ${variable} keeps a login off the command line`,
    placeholder: 'URL',
    fallback: undefined,
    parse(value) {
      if (typeof value === 'string' && isBrokerUrl(value.trim())) return value.trim();
      throw new Error('must be an mqtt, mqtts, ws or wss URL such as mqtt://127.0.0.1:1883, any login percent-encoded');
    },
  };
}

export function brokerUrl(broker: string, log: Logger): URL {
  const url = new URL(broker);
  if (url.password && isInTheClear(broker))
    log.warn("the password goes to Zigbee2MQTT's broker unencrypted; use an mqtts or wss URL");
  return url;
}
