/** What AEs and remoteCSEs share: both are the registration of an entity. */
import { badRequest, type Content, OneM2MError, Status } from '#core';
import { deliver } from '../outbound/deliver.js';
import type { Entity } from '../outbound/entity.js';
import type { Outcome } from '../tree/behaviour.js';
import type { Context } from '../tree/context.js';
import { isOfEra } from '../tree/era.js';

/** Devices of the guide's era register again after each boot, and go on only after a 409. */
export function registeredTwice(context: Context, id: string): OneM2MError {
  const status = isOfEra(context.request) ? Status.conflict : Status.originatorHasAlreadyRegistered;
  return new OneM2MError(status, `${id} is registered; update its resource, or delete that first`);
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
