import got from 'got';
import { messageOf, OneM2MError, requestToHttp, responseFromHttp, type ResponsePrimitive, Status } from '#core';
import { httpAgents, type Sender, unreachable } from '#runtime';
import { MAX_NESTING } from '../settings.js';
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

export function httpTransport({ url: cse, secrets = {} }: Pick<TransportOptions, 'url' | 'secrets'>): Sender {
  // With a timeout, an agent drops an idle connection just before the server says it will.
  const pool = { keepAlive: true, keepAliveMsecs: 15_000, timeout: 60_000, maxSockets: 64 };
  const agent = httpAgents(secrets, pool);
  const client = got.extend({
    agent,
    // A repeated create would store twice, and a redirect would carry the originator elsewhere.
    retry: { limit: 0 },
    followRedirect: false,
    throwHttpErrors: false,
    headers: { 'user-agent': 'onem2m-kit' },
  });
  return {
    async send(url, request, { format, timeoutMs, signal }): Promise<ResponsePrimitive> {
      const { method, path, headers, body } = requestToHttp(request, format);
      if (secrets.token && url === cse) headers.Authorization = `Bearer ${secrets.token}`;
      const response = await client(url.replace(/\/+$/, '') + path, {
        method,
        headers,
        body: body === undefined ? undefined : Buffer.from(body),
        responseType: 'buffer',
        timeout: { request: timeoutMs },
        signal,
      }).catch((error: unknown) => {
        throw noAnswer(url, error);
      });
      return responseFromHttp(
        { status: response.statusCode, headers: response.headers, body: response.body },
        { maxDepth: MAX_NESTING },
      );
    },
    close(): Promise<void> {
      agent.http.destroy();
      agent.https.destroy();
      return Promise.resolve();
    },
  };
}
