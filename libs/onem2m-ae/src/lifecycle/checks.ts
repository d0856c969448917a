/** When an AE looks whether its resources are still there. */
import { isRecord, OneM2MError, Operation, Status } from '#core';
import { Backoff, jittered, pause, systemClock, unwatchedCheckDelay, Wakeup, type Watch } from '#runtime';
import type { Client } from '../client.js';
import type { Session } from './session.js';

/** The safety net under a standing watch. */
const ROUTINE_MS = 6 * 60_000;
/** Lets a burst of alerts pass as one, and a deleted subscription's last notifications arrive. */
const SETTLE_MS = 150;
/** Alerts that keep coming wait ever longer, since a check adds to the load that may be causing them. */
const LONGEST_SETTLE_MS = 2000;
/** After so long without one, an alert is again served at once. */
const CALM_MS = 1000;

type Resources = [address: string, id: string][];

async function check(client: Client, resources: Resources): Promise<void> {
  for (const [address, id] of resources) {
    const { pc = {} } = await client.request({ op: Operation.retrieve, to: address });
    const [found] = Object.values(pc);
    if (!isRecord(found) || found.ri !== id) throw new OneM2MError(Status.notFound, `${address} was replaced`);
  }
}

export class Checks {
  #wakeup = new Wakeup();
  #isAlerted = false;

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
  async run(own: Resources[number], isSetUp: () => boolean): Promise<void> {
    const { client, session, watch } = this;
    // The first comes soon, for whatever happened before the watch stood.
    let routineAt = -Infinity;
    const settling = new Backoff(SETTLE_MS, LONGEST_SETTLE_MS);
    for (;;) {
      const isCovered = watch.isStanding && session.unannounced().length === 0;
      const untilRoutine = routineAt - performance.now();
      const delay = isCovered && untilRoutine > 0 ? untilRoutine : unwatchedCheckDelay();
      const restingSince = performance.now();
      await this.#wakeup.wait(systemClock, delay, session.signal);
      if (performance.now() - restingSince > CALM_MS) settling.reset();
      if (this.#isAlerted) await pause(systemClock, Math.max(settling.next(), SETTLE_MS), session.signal);
      if (session.signal.aborted) return;
      const isRoutine = !this.#isAlerted && watch.isStanding;
      // This check also answers the alerts that came during the pause.
      [this.#isAlerted, this.#wakeup] = [false, new Wakeup()];
      // A set-up that is still waiting may not be allowed to read what it has made so far.
      if (!isSetUp()) await check(client, isRoutine ? [] : [own]);
      else if (isRoutine && !isCovered && performance.now() < routineAt) await check(client, session.unannounced());
      else {
        await check(client, session.leaves());
        routineAt = performance.now() + jittered(ROUTINE_MS);
        session.checked({ isRoutine });
      }
    }
  }
}
