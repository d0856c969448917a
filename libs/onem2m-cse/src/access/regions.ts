/** Where an originator is, for `aclr` (TS-0003 Annex F). That is the `loc` of its registration here. */
import { type AccessControlRule, type Position, readGeometry } from '#core';
import type { Context } from '../tree/context.js';
import { registeredAe, remoteCseOf } from './registrations.js';

const KEY = "the originator's position";
const POINT = 1;
const EARTH_RADIUS_METRES = 6_371_008.8;

export function namesRegion({ acco }: AccessControlRule): boolean {
  return acco?.some(({ aclr }) => aclr) ?? false;
}

/** Call before a rule that names a region is judged. */
export async function locateOriginator(context: Context): Promise<void> {
  const { originator, memory } = context;
  const { loc } =
    ((await registeredAe(context, originator)) ?? (await remoteCseOf(context, originator)))?.attributes ?? {};
  memory.set(KEY, loc?.typ === POINT ? readGeometry(POINT, loc.crd)?.coordinates : undefined);
}

/** An originator whose position is not known is in no region. The distance is the haversine formula's. */
export function isInCircle({ memory }: Context, [latitude = 0, longitude = 0, radius = 0]: readonly number[]): boolean {
  const position = memory.get(KEY) as Position | undefined;
  if (!position) return false;
  const radians = (degrees: number): number => (degrees * Math.PI) / 180;
  const haversine = (degrees: number): number => Math.sin(radians(degrees) / 2) ** 2;
  const narrowing = Math.cos(radians(latitude)) * Math.cos(radians(position[1]));
  const share = haversine(position[1] - latitude) + narrowing * haversine(position[0] - longitude);
  return 2 * EARTH_RADIUS_METRES * Math.asin(Math.sqrt(Math.min(share, 1))) <= radius;
}
