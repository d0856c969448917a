/** Keeps other sites' pages away from what a process serves to browsers. */
import type { IncomingMessage } from 'node:http';
import { hostname } from 'node:os';
import type Koa from 'koa';
import { quote } from '#core';

/** The settings that say under which names a process is reached. */
export interface SiteSettings {
  readonly host: string;
  readonly poa?: readonly string[];
  readonly allowHost?: readonly string[];
}

export interface Framing {
  /** Origins whose pages may show this one in a frame. */
  readonly frameAncestors?: readonly string[];
  /** Origins that this page may show in frames. */
  readonly frames?: readonly string[];
  /** Origins that this page's scripts may call, over HTTP or WebSocket. */
  readonly connects?: readonly string[];
}

const LOOPBACK_NAME = /^(localhost|127(\.\d{1,3}){3}|::1)$/;

/** The name or address in a Host header, without port and brackets. */
export function hostNameOf(header: string): string {
  const [, bracketed, plain] = /^(?:\[([^\]]*)\]|([^:]*))(?::\d*)?$/.exec(header) ?? [];
  return (bracketed ?? plain ?? header).toLowerCase().replace(/\.$/, '');
}

export class Site {
  readonly #names: ReadonlySet<string>;
  readonly #origins: ReadonlySet<string>;

  constructor({ host, poa = [], allowHost = [] }: SiteSettings) {
    const urls = poa.map((each) => new URL(each));
    const names = [host, hostname(), `${hostname()}.local`, ...allowHost, ...urls.map((url) => url.host)];
    this.#names = new Set(names.map(hostNameOf));
    this.#origins = new Set(urls.filter(({ protocol }) => /^https?:$/.test(protocol)).map(({ origin }) => origin));
  }

  /** Why the Host is not this process's. A foreign name that resolves here is how DNS rebinding shows. */
  foreignHost({ headers: { host = '' }, socket }: IncomingMessage): string | undefined {
    const name = hostNameOf(host);
    if (LOOPBACK_NAME.test(name) || this.#names.has(name)) return undefined;
    if (name === socket.localAddress?.replace(/^::ffff:/, '')) return undefined;
    return `Host ${quote(host)} is not a name of this server; if it should be, add it with --allow-host`;
  }

  /** Whether the request comes from a page that this process did not serve. */
  isForeignOrigin({ headers: { origin, host = '' } }: IncomingMessage): boolean {
    if (origin === undefined || this.#origins.has(origin)) return false;
    return origin !== `http://${host.toLowerCase()}` && origin !== `https://${host.toLowerCase()}`;
  }
}

/** Nothing inline, and nothing from elsewhere. */
function contentSecurityPolicy({ frameAncestors = [], frames = [], connects = [] }: Framing = {}): string {
  const callable = connects.flatMap((origin) => [origin, origin.replace(/^http/, 'ws')]);
  return [
    "default-src 'self'",
    "base-uri 'none'",
    "form-action 'self'",
    `frame-ancestors ${frameAncestors.join(' ') || "'none'"}`,
    ...(callable.length > 0 ? [`connect-src 'self' ${callable.join(' ')}`] : []),
    ...(frames.length > 0 ? [`frame-src ${frames.join(' ')}`] : []),
  ].join('; ');
}

/** Answers a foreign Host or Origin with 403, and gives every other answer the headers of a safe page. */
export function pageGuard(settings: SiteSettings, framing: Framing = {}): Koa.Middleware {
  const site = new Site(settings);
  const headers = {
    'Content-Security-Policy': contentSecurityPolicy(framing),
    'X-Content-Type-Options': 'nosniff',
    'Referrer-Policy': 'same-origin',
    'Cache-Control': 'no-cache',
  };
  return async (context, next): Promise<void> => {
    context.set(headers);
    const { req } = context;
    const error =
      site.foreignHost(req) ??
      (site.isForeignOrigin(req) ? `a page of ${quote(req.headers.origin)} may not call this server` : undefined);
    if (error === undefined) return void (await next());
    context.status = 403;
    context.body = { error };
  };
}
