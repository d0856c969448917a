/** Which web pages may call the CSE. Devices send any Host they like, and pass. */
import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { isIP } from 'node:net';
import { OneM2MError, quote, Status } from '#core';
import { hostNameOf, Site } from '#runtime';
import type { CseSettings } from '../../settings.js';

const EXPOSED = ['RSC', 'RI', 'RVI', 'OT', 'RST', 'EC', 'VSI', 'CTS', 'CTO']
  .map((name) => `X-M2M-${name}`)
  .concat('Content-Location', 'Retry-After')
  .join(', ');

/** REST clients that run as extensions. No page can send such an origin. */
const EXTENSION = /^(chrome|moz|safari-web)-extension:\/\//;

/**
 * A page's GET to its own host has no Origin, and over plain HTTP no Sec-Fetch headers. It does have
 * Accept-Language, which a script can change but not remove. Node's fetch has that too, beside a lone Sec-Fetch-Mode.
 */
function isFromBrowser(headers: IncomingHttpHeaders): boolean {
  if ('origin' in headers || 'sec-fetch-site' in headers) return true;
  if ('accept-language' in headers) return !('sec-fetch-mode' in headers);
  return /^Mozilla\/.*(Gecko|WebKit)/.test(headers['user-agent'] ?? '');
}

export class BrowserPolicy {
  readonly #site: Site;
  readonly #cors: ReadonlySet<string>;
  readonly #isOpen: boolean;

  constructor(settings: CseSettings) {
    this.#site = new Site(settings);
    this.#cors = new Set(settings.cors);
    this.#isOpen = settings.credentials === undefined;
  }

  /** Refuses a page that may not call, and lets one that `--cors` names read the answer. */
  check(
    request: IncomingMessage,
    response: { setHeader(name: string, value: string): unknown },
  ): OneM2MError | undefined {
    const { headers } = request;
    if (!isFromBrowser(headers)) return undefined;
    // Rebinding needs a name, and gains nothing where a credential is asked for.
    const rebound = this.#isOpen && !isIP(hostNameOf(headers.host ?? '')) && this.#site.foreignHost(request);
    if (rebound) return new OneM2MError(Status.originatorHasNoPrivilege, rebound);
    const { origin = '' } = headers;
    if (!this.#site.isForeignOrigin(request) || EXTENSION.test(origin)) return undefined;
    // A browser shows a client certificate unasked, so the wildcard is for pages that bring a token.
    const bringsToken =
      this.#isOpen || request.method === 'OPTIONS' || /^Bearer +\S+$/i.test(headers.authorization ?? '');
    if (!this.#cors.has(origin) && !(this.#cors.has('*') && bringsToken)) {
      const message = `a page of ${quote(origin)} may not call this CSE; name its origin with --cors`;
      return new OneM2MError(Status.originatorHasNoPrivilege, message);
    }
    response.setHeader('Access-Control-Allow-Origin', origin);
    response.setHeader('Access-Control-Expose-Headers', EXPOSED);
    response.setHeader('Vary', 'Origin');
    return undefined;
  }
}

/** Answers a preflight request that `check` has let through. */
export function answerPreflight({ headers }: IncomingMessage, response: ServerResponse): void {
  response.writeHead(204, {
    'Access-Control-Allow-Methods': 'GET, POST, PUT, DELETE',
    'Access-Control-Allow-Headers': headers['access-control-request-headers']?.replace(/[^\w, -]/g, '') ?? '',
    'Access-Control-Allow-Private-Network': 'true',
    'Access-Control-Max-Age': '600',
  });
  response.end();
}
