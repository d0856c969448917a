/** When an AE looks whether its resources are still there. */
import { isRecord, OneM2MError, Operation, Status } from '#core';
import { jittered, pause, systemClock, unwatchedCheckDelay, Wakeup, type Watch } from '#runtime';
import type { Client } from '../client.js';
import type { Session } from './session.js';

/** The safety net under a standing watch. */
const ROUTINE_MS = 6 * 60_000;
/** Lets a burst of alerts pass as one, and a deleted subscription's last notifications arrive. */
const SETTLE_MS = 150;

type Resources = [address: string, id: string][];

async function check(client: Client, resources: Resources): Promise<void> {
  for (const [address, id] of resources) {
    const { pc = {} } = await client.request({ op: Operation.retrieve, to: address });
    const [found] = Object.values(pc);
    if (!isRecord(found) || found.ri !== id) throw new OneM2MError(Status.notFound, `${address} was replaced`);
  }
}

export class Checks {
  readonly #wakeup = new Wakeup();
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
    for (;;) {
      const isCovered = watch.isStanding && session.unannounced().length === 0;
      const untilRoutine = routineAt - performance.now();
      const delay = isCovered && untilRoutine > 0 ? untilRoutine : unwatchedCheckDelay();
      await this.#wakeup.wait(systemClock, delay, session.signal);
      if (this.#isAlerted) await pause(systemClock, SETTLE_MS, session.signal);
      if (session.signal.aborted) return;
      const isRoutine = !this.#isAlerted && watch.isStanding;
      this.#isAlerted = false;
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
