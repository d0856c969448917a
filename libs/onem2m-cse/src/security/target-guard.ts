/** Keeps `nu`, `poa` and response targets from turning the CSE against its own network, whatever the binding. */
import { lookup } from 'node:dns';
import { isIP, type LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';
import { OneM2MError, Status } from '#core';

type Ip = ipaddr.IPv4 | ipaddr.IPv6;
type Range = [Ip, number];

export type AddressKind = 'link-local' | 'multicast' | 'loopback' | 'private' | 'public';

export interface TargetRules {
  readonly allow: readonly string[];
  readonly deny: readonly string[];
  /** Where no range decides, only public addresses pass. */
  readonly publicOnly: boolean;
}

export function isRange(text: string): boolean {
  const [address = '', bits, ...rest] = text.split('/');
  const family = address.includes('%') ? 0 : isIP(address);
  const fits = bits === undefined || (/^\d{1,3}$/.test(bits) && Number(bits) <= (family === 4 ? 32 : 128));
  return family !== 0 && fits && rest.length === 0;
}

function parseRange(text: string): Range {
  const [address = '', given] = text.split('/');
  const ip = ipaddr.parse(address);
  const bits = Number(given ?? (ip.kind() === 'ipv4' ? 32 : 128));
  return ip.range() === 'ipv4Mapped' && bits >= 96 ? [ipaddr.process(address), bits - 96] : [ip, bits];
}

const NAT64 = ipaddr.IPv6.parseCIDR('64:ff9b::/96');

/** Where a packet for the address ends up: IPv6 may wrap an IPv4 address, and the unspecified one is this host. */
function destinationOf(address: string): Ip {
  let ip = ipaddr.process(address.replace(/%.*/, ''));
  if (ip instanceof ipaddr.IPv6) {
    if (ip.match(NAT64)) ip = ipaddr.fromByteArray(ip.toByteArray().slice(12));
    else if (ip.range() === '6to4') ip = ipaddr.fromByteArray(ip.toByteArray().slice(2, 6));
  }
  return ip.range() === 'unspecified' ? ipaddr.parse(ip.kind() === 'ipv4' ? '127.0.0.1' : '::1') : ip;
}

/** `private` is whatever the internet does not route, reserved and shared ranges included. */
export function classify(address: string): AddressKind {
  const range = destinationOf(address).range();
  if (range === 'linkLocal') return 'link-local';
  if (range === 'multicast' || range === 'broadcast') return 'multicast';
  return range === 'loopback' ? 'loopback' : range === 'unicast' ? 'public' : 'private';
}

/** The prefix length of the narrowest range that holds the address, or -1. */
function narrowest(ip: Ip, ranges: readonly Range[]): number {
  const holding = ranges.filter(([start, bits]) => start.kind() === ip.kind() && ip.match(start, bits));
  return Math.max(-1, ...holding.map(([, bits]) => bits));
}

export class TargetGuard {
  readonly #allow: readonly Range[];
  readonly #deny: readonly Range[];
  readonly #publicOnly: boolean;

  constructor({ allow, deny, publicOnly }: TargetRules) {
    this.#allow = allow.map(parseRange);
    this.#deny = deny.map(parseRange);
    this.#publicOnly = publicOnly;
  }

  /** Why an IP address may not be dialled, if so. The narrower range wins, and denial wins a tie. */
  objection(address: string): string | undefined {
    const kind = classify(address);
    if (kind === 'link-local' || kind === 'multicast') return `a ${kind} address is never a target`;
    const ip = destinationOf(address);
    const [allowed, denied] = [narrowest(ip, this.#allow), narrowest(ip, this.#deny)];
    if (denied >= 0 && denied >= allowed) return "the CSE's --deny-target covers its address";
    if (allowed >= 0 || kind === 'public' || !this.#publicOnly) return undefined;
    return `a ${kind} address is a target only if the CSE's --allow-target covers it`;
  }

  /** The refusal of a host that is an IP address. A socket skips `lookup` for those, so ask this before connecting. */
  refusalOf(host: string): OneM2MError | undefined {
    const address = host.replace(/^\[(.*)\]$/, '$1');
    const objection = isIP(address) ? this.objection(address) : undefined;
    return objection === undefined ? undefined : refusal(host, objection);
  }

  /** The `lookup` option of a socket. It yields permitted addresses only, so what is checked is what is dialled. */
  readonly lookup: LookupFunction = (host, options, callback) => {
    lookup(host, { ...options, all: true }, (error, found) => {
      if (error) return callback(error, '');
      const permitted = found.filter(({ address }) => this.objection(address) === undefined);
      const [first] = permitted;
      if (!first) return callback(refusal(host, found[0] && this.objection(found[0].address)), '');
      if (options.all) callback(null, permitted);
      else callback(null, first.address, first.family);
    });
  };
}

function refusal(host: string, objection = 'it has no address'): OneM2MError {
  return new OneM2MError(Status.targetNotReachable, `the target ${host} is refused: ${objection}`);
}
