import type { Agent } from 'node:http';
import { setImmediate as nextTurn } from 'node:timers/promises';
import got from 'got';
import { messageOf, OneM2MError, requestToHttp, responseFromHttp, type ResponsePrimitive, Status } from '#core';
import { ACCEPT_PATIENCE_MS, httpAgents, type Sender, unreachable } from '#runtime';
import { MAX_NESTING } from '../settings.js';
import { ConnectionThrift } from './connection-thrift.js';
import type { TransportOptions } from './transport.js';

const NEVER_SENT = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|EADDRNOTAVAIL)$|CERT|SIGNATURE/;

/** got's error is not kept as the cause: it holds the request's headers, and so the token. */
function noAnswer(url: string, error: unknown): OneM2MError {
  const { code = '' } = error as NodeJS.ErrnoException;
  const { origin } = new URL(url);
  if (code === 'EPROXY') return unreachable(origin, error);
  const cure = /CERT|SIGNATURE/.test(code)
    ? '; its certificate must name that host and come from a public CA or --tls-ca'
    : '';
  return NEVER_SENT.test(code)
    ? new OneM2MError(Status.targetNotReachable, `cannot reach ${origin} (${code})${cure}`)
    : new OneM2MError(Status.requestTimeout, `no answer from ${origin} (${messageOf(error)})`);
}

function countOf(sockets: Agent['sockets']): number {
  return Object.values(sockets).reduce((sum, each) => sum + (each?.length ?? 0), 0);
}

export function httpTransport(options: Pick<TransportOptions, 'url' | 'secrets' | 'isPatient'>): Sender {
  const { url: cse, secrets = {}, isPatient = false } = options;
  // With a timeout, an agent drops an idle connection just before the server says it will.
  const pool = { keepAlive: true, keepAliveMsecs: 15_000, timeout: 60_000, maxSockets: 64 };
  const isTls = /^https:/i.test(cse);
  const isThrifty = isPatient && isTls;
  // Watches that take turns on two connections keep both open, so that no request pays for a handshake.
  const agent = httpAgents(secrets, { ...pool, scheduling: isThrifty ? 'fifo' : 'lifo' });
  const thrift = new ConnectionThrift(() => countOf(agent.https.sockets) + countOf(agent.https.freeSockets));
  const client = got.extend({
    agent,
    // A repeated create would store twice, and a redirect would carry the originator elsewhere.
    retry: { limit: 0 },
    followRedirect: false,
    throwHttpErrors: false,
    headers: { 'user-agent': 'onem2m-kit' },
    // A quick answer can come before TLS has reported the request as written, and got would then close the connection.
    hooks: { afterResponse: isTls ? [(response) => nextTurn(response)] : [] },
  });
  const exchange: Sender['send'] = async (url, request, { format, timeoutMs, signal }) => {
    const mustConnect = isThrifty && countOf(agent.https.freeSockets) === 0;
    const { method, path, headers, body } = requestToHttp(request, format);
    if (secrets.token && url === cse) headers.Authorization = `Bearer ${secrets.token}`;
    const response = await client(url.replace(/\/+$/, '') + path, {
      method,
      headers,
      body: body === undefined ? undefined : Buffer.from(body),
      responseType: 'buffer',
      timeout: { request: mustConnect ? Math.max(timeoutMs, ACCEPT_PATIENCE_MS) : timeoutMs },
      signal,
    }).catch((error: unknown) => {
      throw noAnswer(url, error);
    });
    const { tcp = 0, tls = 0 } = response.timings.phases;
    thrift.handshakeMs = tcp + tls;
    return responseFromHttp(
      { status: response.statusCode, headers: response.headers, body: response.body },
      { maxDepth: MAX_NESTING },
    );
  };
  return {
    send(url, request, limits): Promise<ResponsePrimitive> {
      const run = (): Promise<ResponsePrimitive> => exchange(url, request, limits);
      if (!isThrifty) return run();
      return request.rqet === undefined ? thrift.run(run, limits.signal) : thrift.hold(run);
    },
    close(): Promise<void> {
      agent.http.destroy();
      agent.https.destroy();
      return Promise.resolve();
    },
  };
}
