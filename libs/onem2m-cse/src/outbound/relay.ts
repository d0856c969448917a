/**
 * Reaches an entity over a connection that it holds to another process of this CSE. That process lists itself in
 * the store, and takes the entity's requests from a line, as a poll does.
 */
import { errorResponse, messageOf, OneM2MError, type RequestPrimitive, type ResponsePrimitive, Status } from '#core';
import { pause, type Service, UnderWay } from '#runtime';
import type { Cse } from '../cse.js';
import type { Call } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';
import { perCse } from '../tree/per-cse.js';
import { allQueued, digest } from '../tree/queue-index.js';
import { connections, connectionWatchers } from './connections.js';
import { holdRequest } from './polling/hold-request.js';
import { LOOK_AGAIN_MS } from './polling/switchboard.js';
import { answer, asOfNow, type HandedIn, lineOf, POLLING, take } from './polling/tickets.js';
import { noteReachable } from './reconnections.js';

/** A process that was killed stays listed, and costs a sender this long. */
const TAKEN_WITHIN_MS = 1000;
const MOST_HOLDERS = 4;
/** The topic on which an entity that has connected is announced. */
const CONNECTED = 'connected';

const processId = perCse(() => uniqueId('process-'));
const holdersOf = (entity: string): string => `connected ${digest(entity)}`;
const channelOf = (entity: string): string => `relay-${digest(entity)}`;

export async function isConnectedElsewhere(cse: Cse, entity: string): Promise<boolean> {
  if (!cse.store.isShared) return false;
  const holders = await cse.store.read((reader) => allQueued<string>(reader, holdersOf(entity)));
  return holders.some((holder) => holder !== processId(cse));
}

/** Fails as `Sender.send` does. */
export async function relay(
  call: Call,
  entity: string,
  request: RequestPrimitive,
  timeoutMs: number,
): Promise<ResponsePrimitive> {
  const what = 'its connection to another process';
  const terms = { timeoutMs, takenWithinMs: TAKEN_WITHIN_MS, what };
  const { taken, response } = await holdRequest(call, channelOf(entity), request, terms);
  if (response) return response;
  throw taken
    ? new OneM2MError(Status.requestTimeout, `the request went over ${what}, and no answer came`)
    : new OneM2MError(Status.targetNotReachable, `${what} is gone`);
}

/** Serves the other processes' requests for the entities that are connected to this one. */
export class RelayStation implements Service {
  readonly #cse: Cse;
  readonly #entityByLine = new Map<string, string>();
  readonly #underWay = new UnderWay();
  readonly #subscriptions: (() => void)[];

  constructor(cse: Cse) {
    this.#cse = cse;
    connectionWatchers(cse).add(this.#onChange);
    for (const entity of connections(cse).keys()) this.#onChange(entity);
    this.#subscriptions = [
      cse.store.subscribe(CONNECTED, (entity) => noteReachable(cse, entity)),
      cse.store.subscribe(POLLING, (line) => {
        const entity = this.#entityByLine.get(line);
        if (entity) this.#run(this.#serve(entity));
      }),
    ];
  }

  async stop(): Promise<void> {
    connectionWatchers(this.#cse).delete(this.#onChange);
    for (const unsubscribe of this.#subscriptions) unsubscribe();
    for (const entity of this.#entityByLine.values()) this.#run(this.#list(entity));
    await Promise.all(this.#underWay);
  }

  readonly #onChange = (entity: string): void => {
    const line = lineOf(channelOf(entity));
    if (connections(this.#cse).has(entity)) this.#entityByLine.set(line, entity);
    else this.#entityByLine.delete(line);
    this.#run(this.#list(entity));
  };

  #run(work: Promise<void>): void {
    const { log } = this.#cse;
    this.#underWay.track(
      work.catch((error: unknown) => log.warn(`a request from another process failed: ${messageOf(error)}`)),
    );
  }

  #holds(entity: string): boolean {
    return connections(this.#cse).has(entity) && !this.#cse.stopping.aborted;
  }

  /** Brings the store's list into line with this process's connections, as soon as the store is there. */
  async #list(entity: string): Promise<void> {
    const { store, clock, stopping } = this.#cse;
    const [queue, own] = [holdersOf(entity), processId(this.#cse)];
    for (;;) {
      try {
        return await store.transact(async (transaction) => {
          const others = (await allQueued<string>(transaction, queue)).filter((holder) => holder !== own);
          const holders = this.#holds(entity) ? [...others, own] : others;
          await transaction.dequeue(queue);
          for (const holder of holders.slice(-MOST_HOLDERS)) await transaction.enqueue(queue, holder);
          if (holders.includes(own)) transaction.publish(CONNECTED, entity);
        });
      } catch {
        await pause(clock, LOOK_AGAIN_MS, stopping);
        if (stopping.aborted) return;
      }
    }
  }

  async #serve(entity: string): Promise<void> {
    const { store, clock } = this.#cse;
    const taken = await store.transact(async (transaction) =>
      this.#holds(entity) ? take(transaction, channelOf(entity), true, clock.now()) : [],
    );
    for (const handedIn of taken) this.#run(this.#pass(entity, handedIn));
    // One announcement may stand for more than a batch.
    if (taken.length > 0 && (await store.read((reader) => reader.queueLength(lineOf(channelOf(entity))))) > 0)
      await this.#serve(entity);
  }

  async #pass(entity: string, handedIn: HandedIn): Promise<void> {
    const { store, clock, stopping } = this.#cse;
    const now = clock.now();
    const request = asOfNow(handedIn, now);
    const connection = connections(this.#cse).get(entity);
    const options = { format: 'json', timeoutMs: Math.max(handedIn.until - now, 1), signal: stopping } as const;
    const response = connection
      ? await connection.send(request, options).catch(errorResponse)
      : errorResponse(new OneM2MError(Status.targetNotReachable, `the connection of ${entity} has closed`));
    await store
      .transact((transaction) => answer(transaction, channelOf(entity), { ...response, rqi: request.rqi }))
      .catch((error: unknown) => {
        // The sender has given up.
        if (!(error instanceof OneM2MError)) throw error;
      });
  }
}
