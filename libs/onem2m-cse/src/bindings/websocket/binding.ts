/** The WebSocket binding (TS-0020): the connections that this CSE opens, and the server for those that it accepts. */
import { OneM2MError, Status } from '#core';
import { dialWebSocket, isLoopback, type Listener, Pool, Redial, unreachable, type WebSocketLink } from '#runtime';
import type { Cse } from '../../cse.js';
import { audienceOf } from '../../security/security.js';
import type { CseSettings } from '../../settings.js';
import type { Binding } from '../bindings.js';
import { type Admit, fromRegistrar, largestMessageOf, limitsOf, serve } from '../serve.js';
import { INBOX_DOMAIN, sendToInbox } from './inbox.js';
import { WebSocketAcceptor } from './server.js';

/** A `poa` that some entities register to say that they are reached over their own connection. */
const OWN_CONNECTION = 'default';

const takeNoRequests: Admit = () => {
  throw new OneM2MError(Status.operationNotAllowed, 'this connection carries notifications only; open one of your own');
};

/** A dialled `poa` proves nobody, so it is believed only where a listener would be (see `checkExposure`). */
export function believesPoa(host: string, { insecure }: Pick<CseSettings, 'insecure'>): boolean {
  return insecure || isLoopback(host);
}

export function startWebSocket(cse: Cse, http: Listener): Binding {
  const { secrets, targets } = cse.security;
  const { token: _token, ...tls } = secrets;
  const acceptor = new WebSocketAcceptor(cse, http.server);
  const uplinks = new Map<string, Redial<WebSocketLink>>();
  const others = new Pool<Redial<WebSocketLink>>();
  let isClosed = false;
  const terms = {
    registrar: { secrets, admit: fromRegistrar(cse, true) },
    registree: { secrets: tls, guard: targets, admit: undefined },
    stranger: { secrets: { ca: tls.ca }, guard: targets, admit: takeNoRequests, largestMessage: largestMessageOf(cse) },
  };

  return {
    schemes: ['ws', 'wss'],
    poa: [http.url.replace(/^http/, 'ws')],

    async send(url, request, options) {
      const { host, hostname, origin } = new URL(url);
      if (host === OWN_CONNECTION) throw unreachable(origin, 'the entity has no connection open to this process');
      if (hostname.endsWith(INBOX_DOMAIN)) return sendToInbox(cse, origin, request, options);
      const audience = audienceOf(cse, url, options);
      const { admit: usual, ...given } = terms[audience];
      const admit = usual ?? (believesPoa(hostname, cse.settings) ? undefined : takeNoRequests);
      const isUplink = audience === 'registrar';
      const dial = (): Promise<WebSocketLink> =>
        dialWebSocket(url, {
          ...given,
          format: isUplink ? 'json' : options.format,
          originator: cse.cseId,
          takesRequests: isUplink,
          limits: limitsOf(cse),
          clock: cse.clock,
          serve: (received, hangUp) => serve(cse, received, { binding: 'ws', hangUp }, admit),
        });
      const make = (): Redial<WebSocketLink> => new Redial(origin, dial, isUplink);
      const sendOver = async (redial: Redial<WebSocketLink>): ReturnType<Binding['send']> => {
        const [link, timeLeft] = await redial.openWithin(options);
        return link.send(request, timeLeft);
      };
      if (!isUplink) return others.use(`${audience} ${options.format} ${url}`, make, sendOver);
      if (isClosed) throw unreachable(origin, 'this process is stopping');
      const uplink = uplinks.get(url) ?? make();
      uplinks.set(url, uplink);
      return sendOver(uplink);
    },

    async close(): Promise<void> {
      isClosed = true;
      await Promise.all([acceptor.close(), others.close(), ...[...uplinks.values()].map((uplink) => uplink.close())]);
    },
  };
}
