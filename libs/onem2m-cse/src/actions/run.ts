/** Sends an action's request: one at a time, at most once, and outside any transaction. */
import {
  errorResponse,
  formatTimestamp,
  OneM2MError,
  type RequestPrimitive,
  type ResponsePrimitive,
  Status,
} from '#core';
import { pause } from '#runtime';
import type { Cse } from '../cse.js';
import { timeoutFor } from '../outbound/timeouts.js';
import type { FollowUp } from '../tree/behaviour.js';
import { seal } from '../tree/changes.js';
import { ownCall, type WriteContext, writing } from '../tree/context.js';
import { wakeSoon } from '../tree/wake-soon.js';
import { requestAs } from './author.js';
import { loopIn, markOf, requestIdWith } from './causes.js';
import { report } from './result.js';
import { EvalMode, type Run, stateOf, type StoredAction, withNextTime, withState } from './state.js';
import { triggered } from './trigger.js';

/** "At 23:00, all off" is still wanted after a short outage, and no longer in the morning. */
const LONGEST_LATENESS_MS = 3_600_000;
const DEFAULT_PERIOD_MS = 10_000;
const RECHECK_MS = 20;

async function fail(context: WriteContext, action: StoredAction, status: number, cause: string): Promise<undefined> {
  context.cse.log.warn({ ri: action.attributes.ri }, `action: ${cause}`);
  await report(context, action, errorResponse(new OneM2MError(status, cause)));
  return undefined;
}

async function keep(context: WriteContext, action: StoredAction): Promise<undefined> {
  await context.store.replace(seal(context, action));
  return undefined;
}

async function conclude(context: WriteContext, id: string, overdue: number, answer: ResponsePrimitive): Promise<void> {
  const action = (await context.store.get(id)) as StoredAction | undefined;
  if (!action || stateOf(action).overdue !== overdue) return;
  await report(context, withState(action, { overdue: undefined }), answer);
  if (stateOf(action).waiting) wakeSoon(context, id);
}

async function send(cse: Cse, action: StoredAction, request: RequestPrimitive, delay: number): Promise<void> {
  const { author, overdue = 0 } = stateOf(action);
  if (delay > 0) await pause(cse.clock, delay, cse.stopping);
  const answer = await requestAs(cse, author, structuredClone(request));
  await writing(ownCall(cse), (context) => conclude(context, action.attributes.ri, overdue, answer));
}

async function isHeldBack({ store, now }: WriteContext, { behind }: Run): Promise<boolean> {
  const other = behind && behind.until > now ? await store.get(behind.id) : undefined;
  return other !== undefined && (stateOf(other).waiting ?? stateOf(other).overdue) !== undefined;
}

async function begin(context: WriteContext, stored: StoredAction, run: Run): Promise<FollowUp | undefined> {
  const { cse, now } = context;
  if (await isHeldBack(context, run))
    return keep(context, withState(stored, { waiting: { ...run, at: now + RECHECK_MS } }));
  const action = withState(stored, { waiting: undefined });
  const { ri, apv, evm, ecp = DEFAULT_PERIOD_MS } = action.attributes;
  const { author, rvi, runs, armedAt } = stateOf(action);
  const loop = loopIn(cse, ri, run.causes);
  if (loop) return fail(context, action, Status.conflict, loop);

  const { oet: _oet, ...given } = apv;
  const request = { rvi, ...given, rqi: requestIdWith([...run.causes, markOf(cse, ri)]) };
  const delay = cse.security.pacer?.book(author.originator) ?? 0;
  const overdue = now + delay + timeoutFor({ ...context, request }) + 2 * cse.settings.requestTimeout;
  const restsUntil = evm === EvalMode.periodic ? now + ecp - (Math.max(now - armedAt, 0) % ecp) : undefined;
  const running = withState(action, { overdue, restsUntil, runs: runs + 1, lastBegan: now });
  await keep(context, running);
  return () => send(cse, running, request, delay);
}

export function wakeAt(action: Pick<StoredAction, 'state'>): number | undefined {
  const { overdue, waiting, next } = stateOf(action);
  return overdue ?? Math.min(waiting?.at ?? Infinity, next?.at ?? Infinity);
}

export async function onWake(context: WriteContext, stored: StoredAction): Promise<FollowUp | undefined> {
  const { now } = context;
  const { overdue, next } = stateOf(stored);
  let action = withState(stored, { overdue: undefined });
  if (overdue !== undefined)
    return fail(
      context,
      action,
      Status.internalServerError,
      'the CSE stopped during this run, which may have taken effect',
    );
  if (next && next.at <= now) {
    if (next.isNamed && now - next.at > LONGEST_LATENESS_MS) {
      const cause = `the run of ${formatTimestamp(next.at)} was missed by more than an hour, and left out`;
      return fail(context, withNextTime(action, now - LONGEST_LATENESS_MS), Status.requestTimeout, cause);
    }
    action = withNextTime(action, now);
    if (next.isNamed) action = (await triggered(context, action, { causes: [] })) ?? action;
  }
  const { waiting } = stateOf(action);
  return waiting && waiting.at <= now ? begin(context, action, waiting) : keep(context, action);
}
