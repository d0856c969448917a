import { quote } from '#core';
import { type Logger, type RequestHandler, type Secrets, type Sender, StartupError } from '#runtime';

export interface TransportOptions {
  /** The CSE's URL. */
  readonly url: string;
  /** The AE-ID, for a binding that names its connection or its topics after it. */
  readonly originator: string;
  /** Takes the requests that come back over the transport's own connection. */
  readonly receive: RequestHandler;
  /** From `loadSecrets`. They go to the CSE at `url` and nowhere else. */
  readonly secrets?: Secrets;
  /** The largest request to take, in bytes. */
  readonly maxBody?: number;
  /** It borrows an originator for a while, and must not draw the requests that are meant for the application itself. */
  readonly isVisitor?: boolean;
  /** It is an application's, which runs unattended: it rather waits for a connection than opens another. */
  readonly isPatient?: boolean;
  readonly log?: Logger;
}

export interface Transport extends Sender {
  /**
   * Gets ready for the CSE's requests, and gives the `poa` to register: none where the connection is the way,
   * and undefined where there is no way. `own` is where the application listens. HTTP leaves this to that listener.
   */
  reach?(own?: { readonly host: string; readonly port: number }): Promise<string[] | undefined>;
}

type OpenTransport = (options: TransportOptions) => Promise<Transport>;

const http: OpenTransport = async (options) => (await import('./http.js')).httpTransport(options);
const mqtt: OpenTransport = async (options) => (await import('./mqtt.js')).mqttTransport(options);
const ws: OpenTransport = async (options) => (await import('./websocket.js')).webSocketTransport(options);
const coap: OpenTransport = async (options) => (await import('./coap.js')).coapTransport(options);

/** By URL scheme. Each loads its library only when it is used. */
const TRANSPORTS = new Map(Object.entries({ http, https: http, mqtt, mqtts: mqtt, ws, wss: ws, coap }));

export function openTransport(options: TransportOptions): Promise<Transport> {
  const scheme = new URL(options.url).protocol.slice(0, -1);
  const open = TRANSPORTS.get(scheme);
  if (open) return open(options);
  throw new StartupError(`--cse has the scheme ${quote(scheme)}; use one of ${[...TRANSPORTS.keys()].join(', ')}`);
}
