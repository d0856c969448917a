/** Gets a poller's answer to whoever waits for it, in this process or another. */
import { OneM2MError, type ResponsePrimitive, Status } from '#core';
import { Wakeup } from '#runtime';
import type { Cse } from '../../cse.js';
import { perCse } from '../../tree/per-cse.js';
import { LOOK_AGAIN_MS, switchboard } from './switchboard.js';
import { answer, leaveAnswer, nobodyWaits, readTicket, ticketOf } from './tickets.js';

const COLLECTED_WITHIN_MS = 2 * LOOK_AGAIN_MS;
const MOST_LEFT_PER_CHANNEL = 256;

const leftByChannel = perCse(() => new Map<string, number>());

/** Another process may hold the request in its memory. The answer lies in the store until that one collects it. */
async function offerToOtherProcesses(cse: Cse, channelId: string, response: ResponsePrimitive): Promise<void> {
  const { store, clock, stopping } = cse;
  const { requests } = switchboard(cse);
  const name = ticketOf(channelId, response.rqi);
  const left = leftByChannel(cse);
  const count = left.get(channelId) ?? 0;
  if (requests.has(name)) throw nobodyWaits();
  if (count >= MOST_LEFT_PER_CHANNEL) {
    throw new OneM2MError(Status.notAcceptable, `${count} answers of this channel wait to be collected; send it again`);
  }
  const until = clock.now() + COLLECTED_WITHIN_MS;
  const wakeup = new Wakeup();
  requests.set(name, wakeup);
  left.set(channelId, count + 1);
  try {
    await store.transact((transaction) => leaveAnswer(transaction, channelId, response, until));
    while (clock.now() < until && !stopping.aborted) {
      await wakeup.wait(clock, until - clock.now(), stopping);
      if (!(await store.read((reader) => readTicket(reader, name))).response) return;
    }
    await store.transact((transaction) => transaction.dequeue(name));
    throw nobodyWaits();
  } finally {
    requests.delete(name);
    const others = (left.get(channelId) ?? 1) - 1;
    if (others > 0) left.set(channelId, others);
    else left.delete(channelId);
  }
}

export async function takeAnswer(cse: Cse, channelId: string, response: ResponsePrimitive): Promise<void> {
  const { store } = cse;
  if (switchboard(cse).held.answer(channelId, response)) return;
  const { handedIn } = await store.read((reader) => readTicket(reader, ticketOf(channelId, response.rqi)));
  if (handedIn) return store.transact((transaction) => answer(transaction, channelId, response));
  if (!store.isShared) throw nobodyWaits();
  return offerToOtherProcesses(cse, channelId, response);
}
