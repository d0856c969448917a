/** An MN-CSE tells its registrar which AEs of other CSEs its resources refer to (TS-0004 7.5.1.2.17). */
import { type AccessControlPolicy, cseIdOf, type Group, type Subscription } from '#core';
import type { Attributes, StoredResource } from '#store';
import { owe } from '../notifications/outbox.js';
import type { Behaviour } from '../tree/behaviour.js';
import type { WriteContext } from '../tree/context.js';

/** An SP-relative AE-ID. */
const AE_ID = /^\/[^/*]+\/[CS][^/*?]*$/;

function referencesIn({ cse }: WriteContext, resource?: StoredResource): string[] {
  const {
    nu = [],
    mid = [],
    pv,
    pvs,
  } = (resource?.attributes ?? {}) as Partial<Subscription & Group & AccessControlPolicy>;
  const originators = [...(pv?.acr ?? []), ...(pvs?.acr ?? [])].flatMap(({ acor }) => acor);
  return [...new Set([...nu, ...mid, ...originators])].filter((id) => AE_ID.test(id) && cseIdOf(id) !== cse.cseId);
}

async function reportChange(context: WriteContext, before?: StoredResource, after?: StoredResource): Promise<void> {
  const { baseId, registrarId, settings } = context.cse;
  if (!settings.aeContactList || !registrarId) return;
  const [old, present] = [referencesIn(context, before), referencesIn(context, after)];
  const gone = old.filter((id) => !present.includes(id)).map((tid1) => ({ tid1 }));
  const added = present.filter((id) => !old.includes(id)).map((tid2) => ({ tid2 }));
  for (const change of [...gone, ...added]) {
    const pc = { 'm2m:sgn': { aerid: true, ...change } };
    await owe(context, baseId, [`${registrarId}/${settings.registrarName}`], pc, { format: 'json', rvi: '3' });
  }
}

/** Adds the reports to a type's behaviour. */
export function referringToAes<A extends Attributes>(behaviour: Behaviour<A>): Behaviour<A> {
  return {
    ...behaviour,
    async afterCreate(context, resource, parent) {
      await behaviour.afterCreate?.(context, resource, parent);
      await reportChange(context, undefined, resource);
    },
    async afterUpdate(context, resource, before) {
      await behaviour.afterUpdate?.(context, resource, before);
      await reportChange(context, before, resource);
    },
    async onRemoval(context, resource, root) {
      await behaviour.onRemoval?.(context, resource, root);
      await reportChange(context, resource);
    },
  };
}
