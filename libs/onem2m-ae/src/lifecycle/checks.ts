/** When an AE looks whether its resources are still there. */
import { isRecord, OneM2MError, Operation, Status } from '#core';
import { Backoff, jittered, pause, systemClock, unwatchedCheckDelay, Wakeup, type Watch } from '#runtime';
import { type Client, hasStatus } from '../client.js';
import { unlessOutage } from './outage.js';
import type { Session, Watched } from './session.js';

/** The safety net under a standing watch. */
const ROUTINE_MS = 10 * 60_000;
/** The first of them comes at any time after this, so that a fleet which started together does not check together. */
const EARLIEST_ROUTINE_MS = 90_000;
/** Lets a burst of alerts pass as one, and a deleted subscription's last notifications arrive. */
const SETTLE_MS = 150;
/** Alerts that keep coming wait ever longer, since a check adds to the load that may be causing them. */
const LONGEST_SETTLE_MS = 2000;
/** After so long without one, an alert is again served at once. */
const CALM_MS = 1000;

/** Leaves out those that one discovery finds below the AE. It shows only what the AE may discover. */
async function undiscovered(client: Client, own: string, resources: Watched[]): Promise<Watched[]> {
  const below = resources.filter(([address]) => address.startsWith(`${own}/`));
  if (below.length < 2) return resources;
  const ty = [...new Set(below.map(([, each]) => each.ty))];
  const found = await client.discover(own, { ty }, { unstructured: true }).catch(unlessOutage);
  const ids = new Set(found?.map((address) => address.slice(address.lastIndexOf('/') + 1)));
  return resources.filter(([address, { ri }]) => !address.startsWith(`${own}/`) || !ids.has(ri));
}

async function check(client: Client, resources: Watched[]): Promise<void> {
  for (const [address, { ri }] of resources) {
    const { pc = {} } = await client.request({ op: Operation.retrieve, to: address });
    const [found] = Object.values(pc);
    if (!isRecord(found) || found.ri !== ri) throw new OneM2MError(Status.notFound, `${address} was replaced`);
  }
}

export class Checks {
  #wakeup = new Wakeup();
  #isAlerted = false;
  /** The first comes soon, for whatever happened before the watch stood. */
  #routineAt = -Infinity;

  constructor(
    private readonly client: Client,
    private readonly session: Session,
    private readonly watch: Watch,
  ) {}

  readonly alert = (): void => {
    this.#isAlerted = true;
    this.#wakeup.wake();
  };

  /** Checks until the session ends, and rejects when something is amiss. */
  async run(own: Watched, isSetUp: () => boolean): Promise<void> {
    const { session, watch } = this;
    let hasTimedOut = false;
    const settling = new Backoff(SETTLE_MS, LONGEST_SETTLE_MS);
    for (;;) {
      const isCovered = watch.isStanding && session.unannounced().length === 0;
      const untilRoutine = this.#routineAt - performance.now();
      const delay = isCovered && untilRoutine > 0 ? untilRoutine : unwatchedCheckDelay();
      const restingSince = performance.now();
      await this.#wakeup.wait(systemClock, delay, session.signal);
      if (performance.now() - restingSince > CALM_MS) settling.reset();
      if (this.#isAlerted) await pause(systemClock, Math.max(settling.next(), SETTLE_MS), session.signal);
      if (session.signal.aborted) return;
      const isRoutine = !this.#isAlerted && watch.isStanding;
      // This check also answers the alerts that came during the pause.
      [this.#isAlerted, this.#wakeup] = [false, new Wakeup()];
      try {
        // A set-up that is still waiting may not be allowed to read what it has made so far.
        if (!isSetUp()) await check(this.client, isRoutine ? [] : [own]);
        else if (isRoutine && !isCovered && performance.now() < this.#routineAt)
          await check(this.client, session.unannounced());
        else await this.#checkAll(own[0], isRoutine);
        hasTimedOut = false;
      } catch (error) {
        // A CSE that holds the watch and answers late is busy. Setting up again would only add to its load.
        if (hasTimedOut || !watch.isStanding || !hasStatus(error, Status.requestTimeout)) throw error;
        hasTimedOut = true;
        this.alert();
      }
    }
  }

  async #checkAll(own: string, isRoutine: boolean): Promise<void> {
    const { client, session } = this;
    await check(client, await undiscovered(client, own, session.leaves()));
    const scattered = EARLIEST_ROUTINE_MS + Math.random() * (ROUTINE_MS - EARLIEST_ROUTINE_MS);
    this.#routineAt = performance.now() + (this.#routineAt === -Infinity ? scattered : jittered(ROUTINE_MS));
    session.checked({ isRoutine });
  }
}
