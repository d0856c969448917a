import { badRequest, quote, type RequestPrimitive, type ResponsePrimitive } from '#core/portable';
import { Client } from '../client.js';
import type { AnyKind, ResourceOf } from '../kind.js';
import { type Endpoint, randomId } from './endpoint.js';
import { httpSender } from './platform.js';
import { Watch, type WatchOptions } from './watch.js';

export interface ConnectOptions {
  /** The CSE's HTTP or HTTPS URL, without a resource's address. */
  readonly url: string;
  /** Whose rights to use: an AE-ID, or the admin's name. */
  readonly origin: string;
  /** The origin's token, for a CSE with `--credentials`. */
  readonly token?: string;
  /** How many milliseconds to wait for each answer. The default is 15,000. */
  readonly timeout?: number;
  /** In Node, a CA to trust beside the public ones, as PEM text. */
  readonly ca?: string;
}

const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

function endpointOf({ url, origin, token, timeout = 15_000, ca }: ConnectOptions): Endpoint {
  if (!/^https?:\/\/[^?#@]+$/.test(url) || !URL.canParse(url)) {
    throw badRequest('url must be like "http://127.0.0.1:8080": http or https, with no login, query or fragment');
  }
  if (typeof origin !== 'string' || origin === '') {
    throw badRequest(`origin must be an AE-ID or the admin's name, not ${quote(origin)}`);
  }
  const bare = token?.trim();
  if (bare !== undefined && !/^[!-~]+$/.test(bare)) throw badRequest('token must be one word of ASCII characters');
  if (!(timeout > 0 && timeout <= LONGEST_TIMEOUT_MS)) {
    throw badRequest(`timeout must be from 1 to ${LONGEST_TIMEOUT_MS} milliseconds, not ${quote(String(timeout))}`);
  }
  return { url: url.replace(/\/+$/, ''), origin, token: bare, timeout, ca };
}

/** The SDK's requests without an application. Only a watch keeps a process alive. */
export class PlainClient extends Client {
  readonly #endpoint: Endpoint;

  /** @internal */
  constructor(endpoint: Endpoint) {
    const send = httpSender(endpoint);
    super((request: RequestPrimitive): Promise<ResponsePrimitive> =>
      send({ fr: endpoint.origin, rqi: randomId(), rvi: '3', ...request }),
    );
    this.#endpoint = endpoint;
  }

  /**
   * Passes the resource as it is and then after each update, over a WebSocket. With `m2m:cin` or `m2m:tsi` the
   * address is a container's or a time series's, and it passes the latest instance and then each new one.
   * It resolves once the watch stands. After an outage it goes on by itself, from the newest state.
   */
  async watch<const K extends AnyKind>(
    kind: K,
    address: string,
    handler: (resource: ResourceOf<K>) => unknown,
    options: WatchOptions = {},
  ): Promise<Watch> {
    const watch = new Watch(this, this.#endpoint, { kind, address, handler: handler as () => unknown, ...options });
    await watch.start();
    return watch;
  }
}

/** Sends nothing and registers nothing. A call that fails rejects at once with a `OneM2MError`, and is not repeated. */
export function connect(options: ConnectOptions): PlainClient {
  return new PlainClient(endpointOf(options));
}
