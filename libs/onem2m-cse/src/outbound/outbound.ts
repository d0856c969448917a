import type { Feature } from '../features.js';
import { startSweeping, SWEEP_MS } from '../tree/sweep.js';
import { sweepTickets } from './polling/tickets.js';
import { RelayStation } from './relay.js';

export const startOutbound: Feature = (cse) => {
  const station = cse.store.isShared ? new RelayStation(cse) : undefined;
  const sweeping = startSweeping(cse, 'old polled requests', () => sweepTickets(cse.store, cse.clock.now() - SWEEP_MS));
  return {
    async stop(): Promise<void> {
      await Promise.all([station?.stop(), sweeping.stop()]);
    },
  };
};
