/** The network in Node. The `browser` field of package.json puts platform.browser.ts in its place. */
import { tlsClientOptions } from '#runtime';
import type { Send } from '../client.js';
import { httpTransport } from '../transports/http.js';
import type { Endpoint, Socket } from './endpoint.js';

export function httpSender({ url, token, ca, timeout }: Endpoint): Send {
  const transport = httpTransport({ url, secrets: { token, ca } });
  return (request) => transport.send(url, request, { format: 'json', timeoutMs: timeout });
}

export async function openSocket(url: string, subprotocols: string[], { ca }: Endpoint): Promise<Socket> {
  const { WebSocket } = await import('ws');
  return new WebSocket(url, subprotocols, { ...tlsClientOptions({ ca }), perMessageDeflate: false });
}
