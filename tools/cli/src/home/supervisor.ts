import { pause, type Service, StartupError, systemClock } from '#runtime';
import { Child } from '../demo/child.js';
import type { DemoLog } from '../demo/log.js';
import type { Plan, PlannedProcess } from '../demo/plan.js';

const RESTART_MS = 2000;

/** Starts a plan's processes in order. One that cannot start ends them all; one that ends later is started again. */
export async function supervise(plan: Plan, log: DemoLog, stopping: AbortSignal): Promise<Service> {
  const children = new Map<PlannedProcess, Child>();
  const failed = new AbortController();
  const ending = AbortSignal.any([stopping, failed.signal]);
  const start = (planned: PlannedProcess): Child => {
    const child = new Child(planned, log);
    children.set(planned, child);
    return child;
  };
  const stop = async (): Promise<void> => {
    // The CSE goes last, so that the applications can finish their requests.
    for (const child of [...children.values()].reverse()) await child.stop();
  };
  const keepRunning = async (first: Child): Promise<void> => {
    for (let child = first; ; child = start(child.planned)) {
      const cause = await child.ended;
      if (!ending.aborted) log.relay(child.planned, `has stopped (${cause}), and is started again`);
      await pause(systemClock, RESTART_MS, ending);
      if (ending.aborted) return;
    }
  };
  for (const planned of plan) {
    if (stopping.aborted) break;
    const child = start(planned);
    const cause = await Promise.race([child.serving, child.ended]);
    if (cause !== undefined && !stopping.aborted) {
      failed.abort();
      await stop();
      const cure = planned.role === 'light' ? cause.replace(/--port\b/g, '--light-port') : cause;
      throw new StartupError(`${planned.label} could not start: ${cure}`);
    }
    void keepRunning(child);
  }
  return { stop };
}
