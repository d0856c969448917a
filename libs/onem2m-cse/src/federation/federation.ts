import { messageOf } from '#core';
import { pause } from '#runtime';
import type { Cse } from '../cse.js';
import type { Feature } from '../features.js';
import { forgetOldGroupRequests } from './groups/once.js';
import { sweepTickets } from './polling/tickets.js';
import { RegistrarLink } from './registrar-link.js';
import { RelayStation } from './relay.js';

const SWEEP_MS = 30_000;

/** Clears the store of what polled requests and group requests have left in it. */
async function keepSweeping(cse: Cse): Promise<void> {
  const { clock, stopping, store, log } = cse;
  for (;;) {
    await pause(clock, SWEEP_MS, stopping);
    if (stopping.aborted) return;
    try {
      await sweepTickets(store, clock.now() - SWEEP_MS);
      await forgetOldGroupRequests(cse);
    } catch (error) {
      log.warn(`old requests stay in the store for now: ${messageOf(error)}`);
    }
  }
}

export const startFederation: Feature = (cse, { poa, health }) => {
  const link = cse.registrarId ? new RegistrarLink(cse, cse.registrarId, poa) : undefined;
  if (link) health.set('registered', () => link.registered);
  const station = cse.store.isShared ? new RelayStation(cse) : undefined;
  const sweeping = keepSweeping(cse);
  return {
    async stop(): Promise<void> {
      await Promise.all([link?.stop(), station?.stop(), sweeping]);
    },
  };
};
