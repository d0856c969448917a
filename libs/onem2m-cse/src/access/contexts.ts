/** When and from where a rule holds: `acco` (TS-0003 7.1.3). */
import { BlockList, isIP } from 'node:net';
import { type AccessControlContext, badRequest, parseSchedule, quote } from '#core';
import type { Context } from '../tree/context.js';
import { isInCircle } from './regions.js';

type Ranges = NonNullable<AccessControlContext['acip']>;

/** Throws 4000 for an entry that is no address of its family. */
export function compileRanges(ranges: Ranges): BlockList {
  const list = new BlockList();
  for (const [family, version, bits] of [['ipv4', 4, 32] as const, ['ipv6', 6, 128] as const]) {
    for (const entry of ranges[family] ?? []) {
      const [, address = '', prefix = bits] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(entry) ?? [];
      if (isIP(address) !== version || Number(prefix) > bits) {
        const example = version === 4 ? '192.0.2.0/24' : '2001:db8::/32';
        throw badRequest(`acip.${family} holds ${quote(entry)}; use an address or a range such as ${example}`);
      }
      list.addSubnet(address, Number(prefix), family);
    }
  }
  return list;
}

const compiled = new WeakMap<Ranges, BlockList>();

function isWithin(ranges: Ranges, address = ''): boolean {
  const list = compiled.get(ranges) ?? compileRanges(ranges);
  compiled.set(ranges, list);
  return isIP(address) !== 0 && list.check(address, isIP(address) === 4 ? 'ipv4' : 'ipv6');
}

/** One context must hold, with every part that it has. */
export function holdsInContext(context: Context, contexts: readonly AccessControlContext[]): boolean {
  const { now, arrival } = context;
  return contexts.some(
    ({ actw, acip, aclr }) =>
      (!actw?.length || actw.some((entry) => parseSchedule(entry)?.(now))) &&
      (!aclr?.accr || isInCircle(context, aclr.accr)) &&
      (!acip || isWithin(acip, arrival.peerAddress)),
  );
}
