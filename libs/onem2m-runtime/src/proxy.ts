/** `--proxy`: reaches a CSE through an HTTP proxy's tunnel (RFC 9110 9.3.6), whatever the binding inside it. */
import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { isIP, isIPv6, type Socket } from 'node:net';
import { unescape } from 'node:querystring';
import { connect as connectTls } from 'node:tls';
import { messageOf } from '#core';
import { withoutBrackets } from './bindings/connections.js';
import type { Logger } from './logger.js';
import { isLoopback } from './security/exposure.js';
import { StartupError } from './startup-error.js';
import { type Secrets, tlsClientOptions } from './security/secrets.js';

const TUNNEL_TIMEOUT_MS = 10_000;

export interface Destination {
  readonly host: string;
  readonly port: number;
  readonly isTls: boolean;
}

/** Refuses a proxy that cannot carry the binding, and says so when the environment names one that is not used. */
export function checkProxy(proxy: string | undefined, cse: string, log: Logger): void {
  const { protocol, hostname } = new URL(cse);
  if (proxy && protocol === 'coap:')
    throw new StartupError('CoAP cannot pass an HTTP proxy; drop --proxy, or use another binding');
  const variable = ['HTTPS_PROXY', 'https_proxy', 'HTTP_PROXY', 'http_proxy'].find((name) => process.env[name]);
  if (!proxy && variable && !isLoopback(hostname))
    log.info(`connecting to ${hostname} directly; to use ${variable}, give its value as --proxy or ONEM2M_PROXY`);
}

/** Nothing has reached the destination. */
function noTunnel(proxy: URL, cause: string): Error {
  return Object.assign(new Error(`the proxy ${proxy.origin} ${cause}`), { code: 'EPROXY' });
}

function openTunnel(proxy: URL, authority: string, { ca }: Secrets): Promise<Socket> {
  const login = Buffer.from(unescape(`${proxy.username}:${proxy.password}`)).toString('base64');
  const headers = { Host: authority, ...(proxy.username && { 'Proxy-Authorization': `Basic ${login}` }) };
  const host = withoutBrackets(proxy.hostname);
  const tls = { ...tlsClientOptions({ ca }), servername: isIP(host) ? '' : host };
  const options = { method: 'CONNECT', path: authority, headers, agent: false, ...tls };
  return new Promise((resolve, reject) => {
    const request = (proxy.protocol === 'https:' ? httpsRequest : httpRequest)(proxy.origin, options);
    const timer = setTimeout(() => request.destroy(new Error('no answer in time')), TUNNEL_TIMEOUT_MS).unref();
    request.on('error', (error) => reject(noTunnel(proxy, `cannot be reached: ${messageOf(error)}`)));
    request.on('connect', ({ statusCode = 0 }, socket: Socket, head) => {
      clearTimeout(timer);
      if (head.length > 0) socket.unshift(head);
      if (statusCode >= 200 && statusCode < 300) return resolve(socket.setNoDelay());
      socket.destroy();
      const cure = statusCode === 407 ? '; check the login in --proxy' : '';
      reject(noTunnel(proxy, `answered CONNECT ${authority} with HTTP ${statusCode}${cure}`));
    });
    request.end();
  });
}

/** The proxy resolves the name. TLS runs from end to end, so it sees no token and cannot pose as the CSE. */
export async function connectThrough(proxy: string, destination: Destination, secrets: Secrets): Promise<Socket> {
  const host = withoutBrackets(destination.host);
  const socket = await openTunnel(new URL(proxy), `${isIPv6(host) ? `[${host}]` : host}:${destination.port}`, secrets);
  if (!destination.isTls) return socket;
  const secured = connectTls({ socket, host, servername: isIP(host) ? undefined : host, ...tlsClientOptions(secrets) });
  await once(secured, 'secureConnect', { signal: AbortSignal.timeout(TUNNEL_TIMEOUT_MS) }).catch((error: unknown) => {
    secured.destroy();
    throw error;
  });
  return secured;
}
