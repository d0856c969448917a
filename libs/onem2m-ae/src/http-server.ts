import Koa, { type Context } from 'koa';
import {
  errorResponse,
  OneM2MError,
  parseContentType,
  reasonOf,
  requestFromHttp,
  type ResponsePrimitive,
  responseToHttp,
} from '#core';
import { listen, type Listener, type Logger, readBody, type RequestHandler } from '#runtime';
import { describe } from './session.js';
import type { Web } from './web.js';

const PAGE_HEADERS = {
  'Content-Security-Policy': "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-cache',
};

async function takeRequest(context: Context, receive: RequestHandler): Promise<void> {
  const { method, url: path, headers, req } = context;
  const format = parseContentType(context.get('content-type')).format ?? 'json';
  const response: ResponsePrimitive = await readBody(req)
    .then((body) => requestFromHttp({ method, path, headers, body }))
    .then((request) => receive(request, { binding: 'http', format, peerAddress: req.socket.remoteAddress }))
    .catch((error: unknown) => errorResponse(error, context.get('x-m2m-ri') || undefined));
  const answer = responseToHttp(response, format);
  context.body = answer.body === undefined ? null : Buffer.from(answer.body);
  context.status = answer.status;
  context.set(answer.headers);
}

/** One port for the application's routes and, as every POST that none of them takes, its notifications. */
export function serve(
  web: Web,
  receive: RequestHandler,
  log: Logger,
  address: { host: string; port: number },
): Promise<Listener> {
  const koa = new Koa();
  koa.on('error', (error) => log.debug(describe(error), 'a connection failed'));
  koa.use(async (context, next) => {
    context.set(PAGE_HEADERS);
    try {
      await next();
    } catch (error) {
      // What a route raised with Koa's own `throw` is Koa's to answer.
      if (error instanceof Koa.HttpError) throw error;
      if (!(error instanceof OneM2MError)) log.error({ ...describe(error), path: context.path }, 'a route failed');
      const response = errorResponse(error);
      context.status = responseToHttp(response, 'json').status;
      context.body = { error: reasonOf(response), status: response.rsc };
    }
  });
  koa.use(web.router.routes());
  koa.use((context, next) => (context.method === 'POST' ? takeRequest(context, receive) : next()));
  return listen(koa.callback(), address);
}
