import { type Ae, type CreateAttributes, type CseBase, OneM2MError, quote, Status } from '#core';
import { type Client, hasStatus } from '../client.js';
import { unlessOutage } from './outage.js';
import { reconcile } from './reconcile.js';

export interface Registration {
  readonly resource: Ae;
  readonly cseBase: CseBase;
}

/** CSEs differ in how they refuse a second registration. */
const MAYBE_REGISTERED = [Status.originatorHasAlreadyRegistered, Status.conflict, Status.originatorHasNoPrivilege];

/**
 * Registers (TS-0001 10.2.2.2), or takes up an earlier registration and brings it up to date. On a CSE with
 * credentials a neighbour may have taken the name, so an AE whose ID is proved then lets the CSE choose one.
 * `expected` is the registration that an outage has probably left, which is looked for first.
 */
export async function register(
  client: Client,
  id: string,
  wanted: CreateAttributes<'m2m:ae'>,
  isProved: boolean,
  expected?: Registration,
): Promise<Registration> {
  const create = (attributes: typeof wanted): Promise<Ae> => {
    const given = Object.entries(attributes).filter(([, value]) => value !== null);
    return client.create('m2m:ae', '-', Object.fromEntries(given) as typeof wanted);
  };
  const { rn: _rn, ...unnamed } = wanted;
  const found = expected && (await client.retrieve('m2m:ae', id).catch(unlessOutage));
  if (found && found.ct === expected.resource.ct) {
    const resource = await reconcile(client, 'm2m:ae', id, found, unnamed);
    return { resource, cseBase: await client.retrieve('m2m:cb', '-') };
  }
  const resource = await create(wanted).catch(async (refusal: unknown) => {
    if (!hasStatus(refusal, ...MAYBE_REGISTERED)) throw refusal;
    const earlier = await client.find('m2m:ae', id);
    if (!earlier && isProved && hasStatus(refusal, Status.conflict)) return create(unnamed);
    if (!earlier) throw refusal;
    const hasItsName = earlier.rn === wanted.rn || (isProved && earlier.rn.startsWith(id));
    if (earlier.api !== wanted.api || !hasItsName) {
      const owner = `${quote(earlier.rn)} with the App-ID ${quote(earlier.api)}`;
      throw new OneM2MError(Status.conflict, `${id} belongs to ${owner}; choose another --name`);
    }
    return reconcile(client, 'm2m:ae', id, earlier, unnamed);
  });
  return { resource, cseBase: await client.retrieve('m2m:cb', '-') };
}
