/** An engine process. It does one job at a time, and loads a library when a job first needs it. */
import { runInNewContext } from 'node:vm';
import { OneM2MError, Status } from '#core';
import type { Answer, Job, Order } from './jobs.js';

async function workFor(job: Job): Promise<() => number[] | string> {
  if (job.kind === 'relate') {
    const { relate } = await import('./geometry.js');
    return () => relate(job);
  }
  const { runSparql } = await import('./sparql.js').catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error;
    throw new OneM2MError(Status.notImplemented, 'semantics needs the optional package oxigraph; install it');
  });
  return () => runSparql(job);
}

async function carryOut({ job, timeoutMs, largestResult }: Order): Promise<Answer> {
  try {
    // The limit is kept here, so that it also holds when the CSE has been killed.
    const result = runInNewContext('work()', { work: await workFor(job) }, { timeout: timeoutMs }) as number[] | string;
    if (typeof result !== 'string' || result.length <= largestResult) return { result };
    return { status: Status.notAcceptable, cause: `the result is larger than ${largestResult} bytes; ask for less` };
  } catch (error) {
    if (error instanceof OneM2MError) return { status: error.status, cause: error.message };
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT')
      return {
        status: Status.requestTimeout,
        cause: 'the query took too long (--query-timeout); ask for less',
        isSpent: true,
      };
    const cause = 'the query could not be computed, probably for lack of memory; ask for less';
    return { status: Status.notAcceptable, cause, isSpent: true };
  }
}

process.on('message', (order: Order) => void carryOut(order).then((answer) => process.send?.(answer)));
