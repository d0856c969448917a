/** The inbound half of the HTTP binding (TS-0009). */
import type { IncomingMessage, ServerResponse } from 'node:http';
import type Router from '@koa/router';
import Koa from 'koa';
import {
  errorResponse,
  type Format,
  headerOf,
  type HttpResponse,
  messageOf,
  OneM2MError,
  Operation,
  parseContentType,
  requestFromHttp,
  type RequestPrimitive,
  responseFormat,
  responseToHttp,
  Status,
  wantsNoResponse,
} from '#core';
import { hangUpOf, headersForWire, listen, type Listener, type Wire, writeInSlices } from '#runtime';
import type { Cse } from '../../cse.js';
import { admit } from '../../security/http-identity.js';
import { OverRate, overRate } from '../../security/rate-limit.js';
import { answerPreflight, BrowserPolicy } from './browsers.js';
import { endOfTurn } from './end-of-turn.js';
import { refuseStrayType, strictReply } from './strict.js';
import { asTooManyRequests } from './too-many.js';
import { parseVia } from './via.js';

/** The lenient parser lets control characters into a header, and those cannot be sent back. */
function echoed(message: IncomingMessage, name: string): string | undefined {
  return headerOf(message.headers, name)?.replace(/[^\t\x20-\x7e\x80-\xff]/g, '');
}

/** The request as it came, for the console. */
function wireOf(cse: Cse, message: IncomingMessage, body?: Uint8Array): Wire | undefined {
  if (!cse.settings.console || cse.observers.size === 0) return undefined;
  const { method = 'GET', url = '/', headers, rawHeaders } = message;
  const origin = `${cse.security.secrets.cert ? 'https' : 'http'}://${headers.host ?? 'localhost'}`;
  return { request: { method, url: origin + url, headers: headersForWire(rawHeaders), body } };
}

function recorded(reply: HttpResponse, wire: Wire | undefined): HttpResponse {
  if (reply.status !== 204) reply.headers['Content-Length'] = String(Buffer.byteLength(reply.body ?? ''));
  if (wire) wire.response = { ...reply, headers: headersForWire(reply.headers) };
  return reply;
}

/** Answers a request that never reached the pipeline, and shows the observers what can be told of it. */
function failure(cse: Cse, message: IncomingMessage, error: unknown, format: Format, body?: Uint8Array): HttpResponse {
  const { method = 'GET', url = '/', headers, socket } = message;
  const rqi = echoed(message, 'x-m2m-ri');
  // Without the query, where a client may have put its token.
  const [path = ''] = url.split('?');
  if (!(error instanceof OneM2MError)) cse.log.error({ rqi, path }, `request failed: ${messageOf(error)}`);
  const response = { ...errorResponse(error, rqi), rvi: echoed(message, 'x-m2m-rvi') };
  // Unobserved, or a stranger could push everything else out of the console and the log.
  if (error instanceof OverRate) return recorded(asTooManyRequests(responseToHttp(response, format)), undefined);
  const wire = wireOf(cse, message, body);
  const reply = recorded(responseToHttp(response, format), wire);
  if (cse.observers.size === 0) return reply;
  let request: RequestPrimitive;
  try {
    request = requestFromHttp({ method, path, headers });
  } catch {
    request = { op: Operation.retrieve, to: path, fr: headerOf(headers, 'x-m2m-origin'), rqi };
  }
  const arrival = { binding: 'http', format, peerAddress: socket.remoteAddress, wire };
  const exchange = { direction: 'in', request, response, arrival, started: Date.now(), durationMs: 0 } as const;
  for (const observer of cse.observers) observer(exchange);
  return reply;
}

async function answer(cse: Cse, message: IncomingMessage, outgoing: ServerResponse): Promise<HttpResponse> {
  const { headers, method = 'GET', url: path = '/' } = message;
  const hasBody = method === 'POST' || method === 'PUT';
  const own = hasBody ? parseContentType(headers['content-type']).format : undefined;
  let format: Format = own ?? 'json';
  let body: Buffer | undefined;
  try {
    format = responseFormat(headers.accept, own);
    const admitted = await admit(cse, message, hasBody);
    body = admitted.body;
    const options = { model: cse.model, maxDepth: cse.settings.maxNesting };
    const wire = wireOf(cse, message, body);
    const request = requestFromHttp({ method, path, headers, body }, options);
    if (cse.settings.strictHttp) refuseStrayType(request, headers['content-type']);
    const arrival = {
      binding: 'http',
      format: own ?? format,
      peerAddress: message.socket.remoteAddress,
      via: parseVia(headers.via),
      identity: admitted.identity,
      hangUp: hangUpOf(outgoing),
      wire,
    };
    const response = await cse.handle(request, arrival);
    if (wantsNoResponse(request)) return recorded({ status: 204, headers: {} }, wire);
    let reply = await writeInSlices(response, (encode) => responseToHttp(response, format, cse.model, encode), true);
    if (cse.settings.strictHttp) reply = strictReply(response, reply, format, cse.model);
    const isOverRate = response.rsc === Status.notAcceptable && overRate.has(arrival);
    return recorded(isOverRate ? asTooManyRequests(reply) : reply, wire);
  } catch (error) {
    return failure(cse, message, error, format, body);
  }
}

/** Written directly, because small clients need the headers spelled as TS-0009 has them, and no charset. */
function write(context: Koa.Context, { status, headers, body = '' }: HttpResponse): void {
  context.respond = false;
  context.res.writeHead(status, headers).end(body);
}

/** Serves the router's routes, such as /health, and takes every other request as oneM2M. */
export function startHttpServer(cse: Cse, router: Router): Promise<Listener> {
  const app = new Koa();
  const routes = router.routes() as Koa.Middleware;
  const browsers = new BrowserPolicy(cse.settings);
  const serve = async (context: Koa.Context): Promise<void> => {
    // The store gathers the writes itself.
    if (context.req.method === 'GET') await endOfTurn();
    write(context, await answer(cse, context.req, context.res));
  };
  app.use((context: Koa.Context) => {
    const { req, res } = context;
    const refusal = browsers.check(req, res);
    if (refusal) return write(context, failure(cse, req, refusal, 'json'));
    if (req.method === 'OPTIONS' && 'access-control-request-method' in req.headers) {
      context.respond = false;
      return answerPreflight(req, res);
    }
    return 'x-m2m-origin' in req.headers ? serve(context) : (routes(context, () => serve(context)) as Promise<void>);
  });
  app.on('error', (error) => cse.log.debug(`HTTP connection: ${messageOf(error)}`));
  const { cert, key, ca } = cse.security.secrets;
  return listen(app.callback(), cse.settings, { cert, key, ca: cse.security.credentials && ca });
}
