/**
 * Geometry and SPARQL can take any time and memory that their input asks for. So they run in processes of their own,
 * which start on first use, are shared out among tenants, and end when they are idle.
 */
import { type ChildProcess, fork } from 'node:child_process';
import { createRequire } from 'node:module';
import { OneM2MError, Status } from '#core';
import { FairShare } from '#runtime';
import type { Cse } from '../cse.js';
import type { Call } from '../tree/context.js';
import { perCse } from '../tree/per-cse.js';
import { tenantOf } from '../tree/tenant.js';
import type { Answer, Job, Order, ResultOf } from './jobs.js';

/** One tenant gets one of them. */
const PROCESSES = 2;
const MOST_WAITING = 16;
const IDLE_MS = 60_000;
/** For starting and loading, beyond the job's own limit. */
const GRACE_MS = 20_000;
/** 256 MB each, for the heap and for WebAssembly. */
const MEMORY_LIMITS = ['--max-old-space-size=256', '--wasm-max-mem-pages=4096'];

const poolOf = perCse(() => ({
  turns: new FairShare(PROCESSES),
  waiting: new Map<string, number>(),
  idle: new Map<ChildProcess, NodeJS.Timeout>(),
}));

function takeProcess(cse: Cse): ChildProcess {
  const { idle } = poolOf(cse);
  for (const [rested, timer] of idle) {
    clearTimeout(timer);
    idle.delete(rested);
    if (rested.connected) return rested;
  }
  // It needs none of the environment, which may hold secrets. Windows starts nothing without this variable.
  const env = { SystemRoot: process.env.SystemRoot };
  const options = { execArgv: MEMORY_LIMITS, env, signal: cse.stopping, killSignal: 'SIGKILL' } as const;
  return (
    fork(createRequire(import.meta.url).resolve('#engine-process'), { ...options, stdio: 'ignore' })
      // A job learns of a failure from the end of the process.
      .on('error', () => undefined)
  );
}

function answerOf(engine: ChildProcess, order: Order): Promise<Answer> {
  return new Promise((resolve) => {
    const finish = (answer: Answer): void => {
      clearTimeout(backstop);
      engine.off('message', finish).off('exit', ended).off('error', ended);
      resolve(answer);
    };
    const ended = (): void =>
      finish({
        status: Status.notAcceptable,
        cause: 'the query engine ran out of memory or was stopped',
        isSpent: true,
      });
    const backstop = setTimeout(ended, order.timeoutMs + GRACE_MS);
    engine.on('message', finish).on('exit', ended).on('error', ended).send(order);
  });
}

async function run(cse: Cse, job: Job): Promise<number[] | string> {
  const engine = takeProcess(cse);
  const { queryTimeout: timeoutMs, maxBody: largestResult } = cse.settings;
  const answer = await answerOf(engine, { job, timeoutMs, largestResult });
  if ('status' in answer && answer.isSpent) engine.kill('SIGKILL');
  else poolOf(cse).idle.set(engine, setTimeout(() => engine.connected && engine.disconnect(), IDLE_MS).unref());
  if ('result' in answer) return answer.result;
  throw new OneM2MError(answer.status, answer.cause);
}

/** `prepare` is called once it is the tenant's turn, so that those who wait hold no data. */
export async function compute<J extends Job>(call: Call, prepare: () => J | Promise<J>): Promise<ResultOf<J>> {
  const { turns, waiting } = poolOf(call.cse);
  const tenant = tenantOf(call);
  const count = (change: number): void => {
    const total = (waiting.get(tenant) ?? 0) + change;
    if (total > 0) waiting.set(tenant, total);
    else waiting.delete(tenant);
  };
  if ((waiting.get(tenant) ?? 0) >= MOST_WAITING)
    throw new OneM2MError(
      Status.notAcceptable,
      `${tenant} has ${MOST_WAITING} queries under way; wait for their answers`,
    );
  count(1);
  const turn = await turns.take(tenant);
  try {
    return (await run(call.cse, await prepare())) as ResultOf<J>;
  } finally {
    turn.release();
    count(-1);
  }
}
