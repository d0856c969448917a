/** What AEs and remoteCSEs share: both are the registration of an entity. */
import { badRequest, type Content, OneM2MError, quote, Status } from '#core';
import { deliver } from '../outbound/deliver.js';
import type { Entity } from '../outbound/entity.js';
import type { Outcome } from '../tree/behaviour.js';
import type { Context } from '../tree/context.js';
import { isOfEra } from '../tree/era.js';
import { RELEASES } from '../tree/request.js';

const KNOWN_RELEASES = ['1', '2', ...RELEASES];

/** Devices of the guide's era register again after each boot, and go on only after a 409. */
export function registeredTwice(context: Context, id: string): OneM2MError {
  const status = isOfEra(context.request) ? Status.conflict : Status.originatorHasAlreadyRegistered;
  return new OneM2MError(status, `${id} is registered; update its resource, or delete that first`);
}

/** TS-0004 6.3.3. A CSE may be of a later release than this one, and must still be able to register. */
export function checkReleases({ srv }: Content, isCse: boolean): void {
  const isKnown = (release: string): boolean => KNOWN_RELEASES.includes(release) || (isCse && /^[6-9]$/.test(release));
  const unknown = (srv as string[] | null | undefined)?.find((release) => !isKnown(release));
  if (unknown === undefined) return;
  throw badRequest(`srv (supportedReleaseVersions) holds ${quote(unknown)}; use ${KNOWN_RELEASES.join(', ')}`);
}

export function requireReleases(context: Context, given: Content): void {
  if (!(given.srv as string[] | undefined)?.length && !isOfEra(context.request)) {
    throw badRequest('a registration needs srv (supportedReleaseVersions), such as ["3"]');
  }
}

/** Passes a notification on to the entity itself (TS-0004 7.3.3.9). */
export function passOn(context: Context, entity: Entity): Outcome {
  return () => deliver(context, entity, context.request);
}
