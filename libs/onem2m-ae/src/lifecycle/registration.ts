import { type Ae, type CreateAttributes, type CseBase, OneM2MError, quote, Status } from '#core';
import { type Client, hasStatus } from '../client.js';
import { reconcile } from './reconcile.js';

export interface Registration {
  readonly resource: Ae;
  readonly cseBase: CseBase;
}

/** CSEs differ in how they refuse a second registration. */
const MAYBE_REGISTERED = [Status.originatorHasAlreadyRegistered, Status.conflict, Status.originatorHasNoPrivilege];

/** Registers (TS-0001 10.2.2.2), or takes up an earlier registration and brings it up to date. */
export async function register(client: Client, id: string, wanted: CreateAttributes<'m2m:ae'>): Promise<Registration> {
  const given = Object.entries(wanted).filter(([, value]) => value !== null);
  const resource = await client
    .create('m2m:ae', '-', Object.fromEntries(given) as typeof wanted)
    .catch(async (refusal: unknown) => {
      if (!hasStatus(refusal, ...MAYBE_REGISTERED)) throw refusal;
      const earlier = await client.find('m2m:ae', id);
      if (!earlier) throw refusal;
      if (earlier.api !== wanted.api || earlier.rn !== wanted.rn) {
        const owner = `${quote(earlier.rn)} with the App-ID ${quote(earlier.api)}`;
        throw new OneM2MError(Status.conflict, `${id} belongs to ${owner}; choose another --name`);
      }
      return reconcile(client, 'm2m:ae', id, earlier, wanted);
    });
  return { resource, cseBase: await client.retrieve('m2m:cb', '-') };
}
