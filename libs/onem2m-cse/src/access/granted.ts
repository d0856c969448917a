/** The rights that an authorization server has granted through a resource's `daci` (TS-0003 7.3.2.2). */
import { type DynamicAuthorizationConsultation, ResourceType } from '#core';
import type { StoredResource } from '#store';
import { expiryOf } from '../tree/changes.js';
import type { Call, Context } from '../tree/context.js';
import { digest } from '../tree/queue-index.js';
import { lookUp, pathBelow } from '../tree/resolve.js';
import type { Policy } from './policies.js';

export type Consultation = StoredResource<DynamicAuthorizationConsultation>;

export function consultationLinksOf({ attributes }: StoredResource): readonly string[] | undefined {
  return (attributes as { daci?: string[] }).daci;
}

export async function consultationAt(context: Context, link: string): Promise<Consultation | undefined> {
  const resource = await lookUp(context, link);
  return resource?.attributes.ty === ResourceType.dynamicAuthorizationConsultation
    ? (resource as Consultation)
    : undefined;
}

export async function enabledConsultations(context: Context, governor: StoredResource): Promise<Consultation[]> {
  const found: Consultation[] = [];
  for (const link of consultationLinksOf(governor) ?? []) {
    const consultation = await consultationAt(context, link);
    if (consultation?.attributes.dae) found.push(consultation);
  }
  return found;
}

/** A grant is a policy below the consultation, for one originator on one resource. Its name makes it one look-up. */
export function grantNameOf({ originator }: Call, governor: StoredResource): string {
  return `grant-${digest(`${governor.attributes.ri} ${governor.attributes.ct} ${originator}`)}`;
}

/** Lets the call have a grant whether or not it is stored. */
export function noteGrant({ memory }: Call, grant: Policy): void {
  memory.set(`granted ${grant.path}`, grant);
}

export async function grantedPolicies(context: Context, governor: StoredResource): Promise<Policy[]> {
  const policies: Policy[] = [];
  for (const consultation of await enabledConsultations(context, governor)) {
    const path = pathBelow(consultation, grantNameOf(context, governor));
    const noted = context.memory.get(`granted ${path}`) as Policy | undefined;
    const grant = noted ?? ((await context.store.at(path)) as Policy | undefined);
    if (grant && (noted ?? expiryOf(grant) > context.now)) policies.push(grant);
  }
  return policies;
}
