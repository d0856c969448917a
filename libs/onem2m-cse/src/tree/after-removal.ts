/** Work that deletes or changes other resources, and so must wait until the tree that is being deleted has gone. */
import type { StoredResource } from '#store';
import type { WriteContext } from './context.js';
import type { TreeListener } from './listeners.js';

type Task = () => Promise<void>;

/** By the ID of the tree's root. */
const waiting = new WeakMap<WriteContext, Map<string, Task[]>>();

/** Call from `onRemoval`. The task runs in the same transaction. */
export function afterRemoval(context: WriteContext, { attributes: { ri } }: StoredResource, task: Task): void {
  const byRoot = waiting.get(context) ?? new Map<string, Task[]>();
  const tasks = byRoot.get(ri) ?? [];
  tasks.push(task);
  waiting.set(context, byRoot.set(ri, tasks));
}

export const afterRemovalListener: TreeListener = {
  async onRemoved(context, { attributes }) {
    for (const task of waiting.get(context)?.get(attributes.ri)?.splice(0) ?? []) await task();
  },
};
