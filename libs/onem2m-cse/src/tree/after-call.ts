/** Work that follows a call whether it succeeded or not, and so cannot be part of its transaction. */
import { type Content, messageOf, type ResponsePrimitive } from '#core';
import type { StoredResource } from '#store';
import type { Outcome } from './behaviour.js';
import type { Call } from './context.js';

const KEY = 'after the call';
type Tasks = Map<string, () => Promise<unknown>>;

/** A task replaces one of the same name, since the work that asks for it may run again. */
export function afterCall(call: Call, name: string, task: () => Promise<unknown>): void {
  const tasks = (call.memory.get(KEY) as Tasks | undefined) ?? (new Map() as Tasks);
  call.memory.set(KEY, tasks.set(name, task));
}

/** Lets a task add to the resource that the call's answer shows. Call it inside the transaction too, to say so. */
export function amendAnswer(call: Call, id: string, attributes: Content): void {
  call.memory.set(`amended ${id}`, attributes);
}

/** The answer about a resource, put off until the call's tasks have run if they may amend it. */
export function answerAbout(
  { memory }: Call,
  resource: StoredResource,
  answer: (resource: StoredResource) => ResponsePrimitive,
): Outcome {
  const key = memory.has(KEY) && `amended ${resource.attributes.ri}`;
  if (!key || !memory.has(key)) return answer(resource);
  return () =>
    Promise.resolve(answer({ ...resource, attributes: { ...resource.attributes, ...(memory.get(key) as Content) } }));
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
