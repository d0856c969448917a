/** The inbound half of the HTTP binding (TS-0009). */
import type { IncomingMessage } from 'node:http';
import type Router from '@koa/router';
import Koa from 'koa';
import {
  errorResponse,
  type Format,
  headerOf,
  type HttpResponse,
  messageOf,
  OneM2MError,
  parseContentType,
  requestFromHttp,
  responseFormat,
  responseToHttp,
} from '#core';
import { listen, type Listener, readBody } from '#runtime';
import type { Cse } from '../cse.js';
import { parseVia } from './http-via.js';

async function answer(cse: Cse, message: IncomingMessage): Promise<HttpResponse> {
  const { headers, method = 'GET', url: path = '/' } = message;
  const hasBody = method === 'POST' || method === 'PUT';
  const own = hasBody ? parseContentType(headers['content-type']).format : undefined;
  let format: Format = own ?? 'json';
  try {
    const body = hasBody ? await readBody(message) : undefined;
    format = responseFormat(headers.accept, own);
    const request = requestFromHttp({ method, path, headers, body }, { model: cse.model });
    const arrival = {
      binding: 'http',
      format: own ?? format,
      peerAddress: message.socket.remoteAddress,
      via: parseVia(headers.via),
    };
    return responseToHttp(await cse.handle(request, arrival), format, cse.model);
  } catch (error) {
    const rqi = headerOf(headers, 'x-m2m-ri');
    if (error instanceof OneM2MError)
      cse.log.debug({ rqi, path, rsc: error.status }, `unreadable request: ${error.message}`);
    else cse.log.error({ rqi, path }, `request failed: ${messageOf(error)}`);
    return responseToHttp({ ...errorResponse(error, rqi), rvi: headerOf(headers, 'x-m2m-rvi') }, format);
  }
}

/** Serves the router's routes, such as /health, and takes every other request as oneM2M. */
export function startHttpServer(cse: Cse, router: Router): Promise<Listener> {
  const app = new Koa();
  const routes = router.routes() as Koa.Middleware;
  const serve = async (context: Koa.Context): Promise<void> => {
    const { status, headers, body = '' } = await answer(cse, context.req);
    // Written directly, because small clients need the headers spelled as TS-0009 has them, and no charset.
    context.respond = false;
    headers['Content-Length'] = String(Buffer.byteLength(body));
    context.res.writeHead(status, headers).end(body);
  };
  app.use((context: Koa.Context) =>
    'x-m2m-origin' in context.req.headers ? serve(context) : (routes(context, () => serve(context)) as Promise<void>),
  );
  app.on('error', (error) => cse.log.debug(`HTTP connection: ${messageOf(error)}`));
  return listen(app.callback(), cse.settings);
}
