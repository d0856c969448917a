import { quote } from '#core';
import { type RequestHandler, type Secrets, type Sender, StartupError } from '#runtime';

export interface TransportOptions {
  /** The CSE's URL. */
  readonly url: string;
  /** The AE-ID, for a binding that names its connection or its topics after it. */
  readonly originator: string;
  /** Takes the requests that come back over the transport's own connection. */
  readonly receive: RequestHandler;
  /** From `loadSecrets`. They go to the CSE at `url` and nowhere else. */
  readonly secrets?: Secrets;
}

type OpenTransport = (options: TransportOptions) => Promise<Sender>;

const http: OpenTransport = async (options) => (await import('./http-transport.js')).httpTransport(options);

/** By URL scheme. Each loads its library only when it is used. */
const TRANSPORTS = new Map<string, OpenTransport>([
  ['http', http],
  ['https', http],
]);

export function openTransport(options: TransportOptions): Promise<Sender> {
  const scheme = new URL(options.url).protocol.slice(0, -1);
  const open = TRANSPORTS.get(scheme);
  if (open) return open(options);
  throw new StartupError(`--cse has the scheme ${quote(scheme)}; use one of ${[...TRANSPORTS.keys()].join(', ')}`);
}
