/** Work that follows a call whether it succeeded or not, and so cannot be part of its transaction. */
import { messageOf } from '#core';
import type { Call } from './context.js';

const KEY = 'after the call';
type Tasks = Map<string, () => Promise<unknown>>;

/** A task replaces one of the same name, since the work that asks for it may run again. */
export function afterCall(call: Call, name: string, task: () => Promise<unknown>): void {
  const tasks = (call.memory.get(KEY) as Tasks | undefined) ?? (new Map() as Tasks);
  call.memory.set(KEY, tasks.set(name, task));
}

async function runAll({ cse, request }: Call, tasks: Tasks): Promise<void> {
  for (const [name, task] of tasks) {
    await task().catch((error: unknown) => cse.log.error({ rqi: request.rqi }, `${name} failed: ${messageOf(error)}`));
  }
}

/** Runs the call's tasks. Undefined when it has none; never rejects. */
export function finishCall(call: Call): Promise<void> | undefined {
  const tasks = call.memory.get(KEY) as Tasks | undefined;
  if (!tasks) return undefined;
  call.memory.delete(KEY);
  return runAll(call, tasks);
}
