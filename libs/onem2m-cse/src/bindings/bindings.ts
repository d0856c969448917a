/** Starts the bindings beside HTTP. Each is a sender for its URL schemes, and may listen as well. */
import { isLoopback, type Listener, type Sender, StartupError } from '#runtime';
import type { Cse } from '../cse.js';
import type { CseSettings } from '../settings.js';
import { startCoap } from './coap.js';
import { startMqtt } from './mqtt/binding.js';
import { startWebSocket } from './websocket/binding.js';

export interface Binding extends Sender {
  readonly schemes: readonly string[];
  /** Where this CSE is reached over the binding. */
  readonly poa: readonly string[];
  /** What to tell a registrar that is dialled at this URL, where the HTTP port is not the way back. */
  poaFor?(registrar: string): string | undefined;
  /** Members of the answer to /health. */
  readonly health?: Readonly<Record<string, () => unknown>>;
}

export type StartBinding = (cse: Cse, http: Listener) => Binding | Promise<Binding>;

export const bindings: readonly StartBinding[] = [startWebSocket, startMqtt, startCoap];

const NO_DTLS = 'CoAP has no DTLS here, so nobody can prove who they are over it';

/** Refuses the combinations in which a binding would undo the CSE's other settings. */
export function checkBindingSettings(settings: CseSettings): void {
  const { credentials, coapPort, mqtt, insecure, token, tokenFile } = settings;
  if (credentials && coapPort !== undefined) throw new StartupError(`${NO_DTLS}; drop --coap-port or --credentials`);
  if (credentials && mqtt) {
    throw new StartupError(
      'a broker does not tell the CSE who published, so --mqtt would defeat --credentials; use --mqtt-port, which checks tokens',
    );
  }
  const registrars = settings.registrar.map((each) => new URL(each));
  for (const { protocol, username } of registrars) {
    if (!/^(https?|mqtts?|wss?|coap):$/.test(protocol))
      throw new StartupError(`--registrar has the scheme ${protocol} use http, https, mqtt, mqtts, ws, wss or coap`);
    if (protocol === 'coap:' && (credentials ?? token ?? tokenFile))
      throw new StartupError(`${NO_DTLS}; with credentials, give --registrar an https, mqtts or wss URL`);
    if (username && protocol.startsWith('mqtt'))
      throw new StartupError(
        "applications can read --registrar, so it takes no login; give that with the same broker's URL in --mqtt",
      );
  }
  const broker = mqtt === undefined ? undefined : new URL(mqtt);
  if (broker && !insecure && !isLoopback(broker.hostname)) {
    throw new StartupError(
      `whoever may publish on ${broker.host} could claim to be anyone; give that broker an access list for the topics, then accept it with --insecure`,
    );
  }
}
