/** `onem2m zigbee2mqtt`: an interworking application that brings a Zigbee2MQTT installation into the home. */
import { type Application, runApp, setting } from 'onem2m-kit/ae';
import { messageOf } from '#core';
import { loadSecrets, type SettingsOf, StartupError, type TlsFiles } from '#runtime';
import { Devices } from '../device/devices.js';
import { Label } from '../names.js';
import { Bridge } from './bridge.js';
import { baseTopicSetting, brokerSetting, brokerUrl } from './broker-settings.js';
import { Installation } from './installation.js';

const settings = {
  broker: brokerSetting('ONEM2M_BROKER'),
  baseTopic: baseTopicSetting,
  brokerCa: setting.text('FILE', "A CA to trust for the broker's certificate, in PEM", undefined),
  brokerCert: setting.text('FILE', 'A certificate to show to the broker, in PEM', undefined),
  brokerKey: setting.text('FILE', "That certificate's private key, in PEM", undefined),
  readingInterval: setting.integer('The time between stored values of a measurement that keeps changing', 60, {
    min: 1,
    max: 86_400,
    placeholder: 'SECONDS',
  }),
};
type Settings = SettingsOf<typeof settings>;

function tlsFilesOf({ brokerCa, brokerCert, brokerKey }: Settings): TlsFiles {
  try {
    return loadSecrets({ tlsCa: brokerCa, tlsCert: brokerCert, tlsKey: brokerKey });
  } catch (error) {
    throw new StartupError(messageOf(error).replaceAll('--tls-', '--broker-'));
  }
}

const devices = new Devices({ isBridge: true });
let bridge: Bridge | undefined;

async function start(ae: Application<Settings>): Promise<void> {
  const { broker, baseTopic: base, readingInterval } = ae.settings;
  if (broker === undefined) throw new StartupError("give Zigbee2MQTT's broker, such as --broker mqtt://127.0.0.1:1883");
  const [url, tls] = [brokerUrl(broker, ae.log), tlsFilesOf(ae.settings)];
  if ((tls.ca ?? tls.cert) !== undefined && !/^(mqtts|wss):$/.test(url.protocol))
    throw new StartupError('--broker-ca and --broker-cert need an mqtts or wss URL in --broker');
  await devices.start(ae);
  const memory = await ae.openState({ devices: [] });
  const installation = new Installation({ url, tls, base, flags: { url: '--broker', ca: '--broker-ca' } });
  bridge = new Bridge(installation, { devices, log: ae.log, intervalMs: readingInterval * 1000 }, memory);
  ae.web.health(() => bridge?.health ?? {});
}

await runApp(
  {
    name: 'zigbee2mqtt',
    appId: 'Nonem2m-kit.zigbee2mqtt',
    description: 'Bring the lights, plugs and sensors of a Zigbee2MQTT installation into the home',
    labels: [Label.device],
    polls: true,
    settings,
    start,
    stop: () => bridge?.close(),
  },
  devices.setUp,
);
