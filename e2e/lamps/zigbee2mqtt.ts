// A stand-in for Zigbee2MQTT and one bulb, on a real broker.
import { connectAsync, type IClientOptions } from 'mqtt';
import { onTestFinished } from 'vitest';

export async function zigbee2mqtt(url: string, base: string, device: string, options: IClientOptions = {}) {
  const topic = `${base}/${device}`;
  const client = await connectAsync(url, { reconnectPeriod: 100, queueQoSZero: false, ...options });
  onTestFinished(() => client.endAsync(true));
  client.on('error', () => undefined);
  const say = (to: string, body: unknown, retain = false) =>
    void client.publish(to, typeof body === 'string' ? body : JSON.stringify(body), { retain }, () => undefined);
  const bulb = {
    state: 'OFF',
    isPowered: true,
    isOptimistic: true,
    /** What came on `set`, and how often `get` was asked. */
    commands: [] as string[],
    questions: 0,
    /** Publishes a state, true or not. */
    report: (state: string, retain = false) => say(topic, { brightness: 254, linkquality: 90, state }, retain),
    switchByHand: (state: string) => bulb.report((bulb.state = state)),
    say: (suffix: string, body: unknown, retain = false) => say(`${base}/${suffix}`, body, retain),
  };
  client.on('message', (from, payload) => {
    const { state } = JSON.parse(String(payload));
    const isCommand = from === `${topic}/set`;
    if (isCommand) bulb.commands.push(state);
    else if (state === '') bulb.questions++;
    else return;
    if (!bulb.isPowered) return;
    if (isCommand) bulb.state = state;
    if (!isCommand || bulb.isOptimistic) bulb.report(bulb.state);
  });
  await client.subscribeAsync([`${topic}/set`, `${topic}/get`]);
  return bulb;
}
