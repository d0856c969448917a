import type { Format } from '#core';
import { dialWebSocket, Redial, type WebSocketLink } from '#runtime';
import { answering, limitsOf } from './receiving.js';
import type { Transport, TransportOptions } from './transport.js';

/** One connection, for requests both ways. It opens with the first request, and again by itself when it is lost. */
export function webSocketTransport(options: TransportOptions): Transport {
  const { url, originator, secrets, isVisitor = false } = options;
  const limits = limitsOf(options);
  const answer = answering('ws', options);
  let format: Format = 'json';
  const dial = (): Promise<WebSocketLink> =>
    dialWebSocket(url, {
      format,
      originator,
      takesRequests: !isVisitor,
      secrets,
      limits,
      serve: (received) => answer(received),
    });
  const redial = new Redial(new URL(url).origin, dial, !isVisitor);
  return {
    async send(_url, request, sendOptions) {
      format = sendOptions.format;
      const [link, patience] = await redial.openWithin(sendOptions);
      return link.send(request, patience);
    },
    reach: () => Promise.resolve([]),
    close: () => redial.close(),
  };
}
