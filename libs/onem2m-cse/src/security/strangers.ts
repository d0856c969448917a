/** Limits the requests that come without a valid credential. One with a valid credential is never held against its address. */
import { isIPv6 } from 'node:net';
import type { Clock } from '#runtime';
import { RateLimit } from './rate-limit.js';

const SHARE_OF_RATE = 0.1;
const LEAST_RATE = 10;

/** An IPv6 host can use any address in its /64, so that counts as one. */
export function networkOf(address: string): string {
  const plain = address.replace(/^::ffff:(?=\d+\.)/i, '').replace(/%.*/, '');
  if (!isIPv6(plain)) return plain;
  const [front = [], back = []] = plain.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = [...front, ...Array<string>(8 - front.length - back.length).fill('0'), ...back];
  return `${groups.slice(0, 4).join(':')}::/64`;
}

/** Counts a failure to prove an identity. Throws `OverRate` once its address has had too many. */
export type CountStranger = (address: string | undefined) => void;

/** `rate` is that of an originator; 0 is no limit. */
export function limitStrangers(rate: number, clock: Clock): CountStranger {
  if (rate === 0) return () => undefined;
  const limit = new RateLimit(Math.max(Math.ceil(rate * SHARE_OF_RATE), LEAST_RATE), clock);
  return (address) => limit.take(`${networkOf(address ?? 'an unknown address')} without a valid credential`);
}
