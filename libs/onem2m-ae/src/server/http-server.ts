import Koa, { type Context } from 'koa';
import {
  errorResponse,
  OneM2MError,
  parseContentType,
  reasonOf,
  requestFromHttp,
  type ResponsePrimitive,
  responseToHttp,
  Status,
} from '#core';
import {
  isLoopback,
  listen,
  type Listener,
  type ListenSettings,
  type Logger,
  pageGuard,
  readBody,
  type RequestHandler,
  type ServerSettings,
  Site,
  type SiteSettings,
  type TlsFiles,
} from '#runtime';
import type { Prove } from '../notifications/own-cse.js';
import type { Pairing } from './pairing.js';
import { pairingPage } from './pairing-page.js';
import { describe } from '../lifecycle/session.js';
import { MAX_NESTING, MAX_NOTIFICATION } from '../settings.js';
import type { Web } from './web.js';

type Settings = ListenSettings &
  SiteSettings &
  Partial<ServerSettings> & {
    readonly maxBody?: number;
    readonly pair?: boolean;
    readonly allowConnect?: readonly string[];
  };

/** Whether a client may use the application's pages and routes without being paired. */
export function mayBrowse(peerAddress: string | undefined, path: string, insecure = false): boolean {
  return insecure || path === '/health' || isLoopback(peerAddress ?? '');
}

/** One port for the application's routes and, as every POST that none of them takes, its notifications. */
export function serve(
  web: Web,
  receive: RequestHandler,
  log: Logger,
  settings: Settings,
  { tls, prove, pairing }: { tls?: TlsFiles; prove?: Prove; pairing?: Pairing } = {},
): Promise<Listener> {
  const takeRequest = async (context: Context): Promise<void> => {
    const { method, url: path, headers, req } = context;
    const format = parseContentType(context.get('content-type')).format ?? 'json';
    let response: ResponsePrimitive;
    try {
      const body = await readBody(req, settings.maxBody ?? MAX_NOTIFICATION);
      const arrival = { binding: 'http', format, peerAddress: req.socket.remoteAddress, identity: prove?.(req, body) };
      response = await receive(requestFromHttp({ method, path, headers, body }, { maxDepth: MAX_NESTING }), arrival);
    } catch (error) {
      response = errorResponse(error, context.get('x-m2m-ri') || undefined);
      if (response.rsc === Status.securityAssociationRequired) log.warn(describe(error), 'refused a request');
    }
    const answer = responseToHttp(response, format);
    context.body = answer.body === undefined ? null : Buffer.from(answer.body);
    context.status = answer.status;
    context.set(answer.headers);
  };

  const isAdmitted = ({ socket, cookies }: Context, path: string): boolean =>
    (settings.pair ? mayBrowse(undefined, path) : mayBrowse(socket.remoteAddress, path, settings.insecure)) ||
    pairing?.admits(cookies.get(pairing.cookie)) === true;

  const koa = new Koa();
  const site = new Site(settings);
  koa.on('error', (error) => log.debug(describe(error), 'a connection failed'));
  koa.use((context, next) => {
    // A CSE dials the poa, whatever name that has. A page's POST always has an Origin, and meets the page guard.
    const isFromCse = context.method === 'POST' && 'x-m2m-origin' in context.headers && !('origin' in context.headers);
    const isBarred = site.foreignHost(context.req) ?? !isAdmitted(context, '');
    return isFromCse && isBarred ? takeRequest(context) : next();
  });
  koa.use(pageGuard(settings, { frameAncestors: settings.allowFrame, connects: settings.allowConnect }));
  koa.use(async (context, next) => {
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
  if (pairing) koa.use(pairingPage(pairing));
  koa.use((context, next) => {
    if (isAdmitted(context, context.path)) return next();
    if (pairing && context.method === 'GET' && context.path === '/') return context.redirect('/pair');
    const how = pairing ? 'through their pairing link' : 'on their own machine';
    throw new OneM2MError(Status.originatorHasNoPrivilege, `these pages open ${how} only`);
  });
  koa.use(web.router.routes());
  koa.use((context, next) => (context.method === 'POST' ? takeRequest(context) : next()));
  return listen(koa.callback(), settings, tls);
}
