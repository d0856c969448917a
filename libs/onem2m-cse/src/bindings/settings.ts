import { maxIdleTimeSetting, originSetting, setting } from '#runtime';

const brokerRule = {
  test: (url: string): boolean => /^(mqtts?|wss?):\/\/[^\s/]+\S*$/.test(url) && URL.canParse(url),
  expected: "a broker's URL such as mqtt://127.0.0.1:1883, with the scheme mqtt, mqtts, ws or wss",
};

export const bindingSettings = {
  mqtt: setting.text('URL', 'Serve on this MQTT broker: mqtt, mqtts, ws or wss', undefined, brokerRule),
  mqttPort: setting.integer('Serve MQTT on this port, with an embedded broker', undefined, { max: 65535 }),
  coapPort: setting.integer('Serve CoAP on this UDP port', undefined, { max: 65535 }),
  cors: setting.many(
    originSetting('An origin whose pages may call this CSE; with credentials, * for any', { wildcard: true }),
  ),
  maxIdleTime: maxIdleTimeSetting,
  lenientHttp: setting.toggle('Accept the malformed HTTP of small devices. It relaxes the checks against smuggling'),
};
