import { badRequest, quote } from './status.js';

/** A resource address taken apart (TS-0001 7.2, TS-0004 6.2.3). */
export interface Address {
  /** The provider of an absolute address, without slashes. */
  readonly provider?: string;
  /** The CSE-ID of an SP-relative or absolute address, with its slash. */
  readonly cseId?: string;
  /** The CSE-relative part: a resource ID or the CSEBase's name, then names. */
  readonly segments: readonly string[];
}

/** Who a CSE is: enough to tell its own addresses and originators from others'. */
export interface CseIdentity {
  /** With its slash: `/mn-cse`. */
  readonly cseId: string;
  readonly cseName: string;
  /** Without slashes: `example.invalid`. */
  readonly spId: string;
}

const NAME = /^[A-Za-z0-9][A-Za-z0-9._-]*$/;
export const NAME_RULE = 'a letter or digit, then letters, digits, "-", "." and "_"';

export function isName(text: string): boolean {
  return NAME.test(text);
}

/** Whether a target is a protocol URL rather than a resource address. */
export function isUrl(target: string): boolean {
  return /^[a-z][a-z0-9+.-]*:\/\//i.test(target);
}

/** As `split('/')`, which takes several times as long on a text that it has not seen before. */
function segmentsOf(text: string, from: number): string[] {
  const segments: string[] = [];
  for (let slash; (slash = text.indexOf('/', from)) >= 0; from = slash + 1) segments.push(text.slice(from, slash));
  segments.push(text.slice(from));
  return segments;
}

export function parseAddress(address: string): Address {
  const scope = address.startsWith('//') ? 2 : address.startsWith('/') ? 1 : 0;
  const parts = segmentsOf(address, scope);
  if (parts.length > 1 && parts.at(-1) === '') parts.pop();
  // Dot segments would be folded by a URL parser on the next hop, and so change the target.
  if (parts.length < scope || parts.some((part) => part === '' || part === '.' || part === '..')) {
    throw badRequest(
      `${quote(address)} is not an address; use name/child, /cse-id/name/child or //provider/cse-id/name/child`,
    );
  }
  if (scope === 0) return { segments: parts };
  const provider = scope === 2 ? parts.shift() : undefined;
  return { provider, cseId: `/${parts.shift() ?? ''}`, segments: parts };
}

export function isHostedBy(address: Address, cse: CseIdentity): boolean {
  return (
    (address.cseId === undefined || address.cseId === cse.cseId) &&
    (address.provider === undefined || address.provider.toLowerCase() === cse.spId.toLowerCase())
  );
}

/**
 * The one spelling under which a CSE compares originators: `Cx`, `/mn-cse/Cx` and `//sp/mn-cse/Cx` all
 * give `/mn-cse/Cx` at `/mn-cse`. An `S` stem is unique in the provider, so it has no CSE part (TS-0001 7.2).
 */
export function canonicalOriginator(originator: string, cse: CseIdentity): string {
  let id = originator;
  if (id.startsWith('//')) {
    const provider = `//${cse.spId}/`;
    if (id.slice(0, provider.length).toLowerCase() !== provider.toLowerCase()) return id;
    id = id.slice(provider.length - 1);
  }
  if (id.startsWith('/')) return id.startsWith(`${cse.cseId}/S`) ? id.slice(cse.cseId.length) : id;
  return id.startsWith('S') ? `/${id}` : `${cse.cseId}/${id}`;
}

/** The CSE-ID within an SP-relative or absolute address or originator. Empty for a CSE-relative one. */
export function cseIdOf(address: string): string {
  return /^(\/\/[^/]+)?\/[^/]+/.exec(address)?.[0] ?? '';
}
