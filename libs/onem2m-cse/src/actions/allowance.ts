/** What works by itself costs time without a request to count, so each tenant may have only so much of it. */
import { OneM2MError, Status } from '#core';
import type { StoredResource } from '#store';
import type { Draft } from '../tree/behaviour.js';
import type { WriteContext } from '../tree/context.js';
import { digest, unlink } from '../tree/queue-index.js';
import { tenantOf } from '../tree/tenant.js';

export async function takeAllowance(context: WriteContext, draft: Draft): Promise<void> {
  const { cse, store, privileged } = context;
  const tenant = tenantOf(context);
  const allowance = `actions ${digest(tenant)}`;
  if (!privileged && (await store.queueLength(allowance)) >= cse.settings.maxActions) {
    const cause = `${tenant} may have ${cse.settings.maxActions} actions, time beacons, location policies and cross-resource subscriptions (--max-actions)`;
    throw new OneM2MError(Status.notAcceptable, `${cause}; delete one first`);
  }
  await store.enqueue(allowance, draft.attributes.ri);
  draft.state = { ...draft.state, allowance };
}

export function returnAllowance({ store }: WriteContext, { state, attributes }: StoredResource): Promise<void> {
  return unlink(store, state?.allowance as string, new Set([attributes.ri]));
}
