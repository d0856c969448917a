import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { replaceFile } from '#runtime';
import { assertEmpty, type Copier } from '../snapshot.js';
import type { QueueEntry } from '../store.js';
import { documentOf, type Entry, parseDocument } from './document.js';
import { lock } from './lock.js';

export const lowdbCopier: Copier = {
  async *read(file, alone) {
    const unlock = alone ? await lock(file) : undefined;
    try {
      // A commit puts a new file in place, so one read sees one commit.
      const { counter, resources, queues } = parseDocument(file, await readFile(file));
      yield { counter };
      yield* resources;
      for (const { name, entries } of queues) for (const entry of entries) yield { queue: name, ...entry };
    } finally {
      await unlock?.();
    }
  },

  async write(file, records) {
    const unlock = await lock(file);
    try {
      if (existsSync(file)) await assertEmpty(file, this.read(file, false));
      let counter = 0;
      const resources: Entry[] = [];
      const byName = new Map<string, QueueEntry[]>();
      for await (const saved of records) {
        if ('resource' in saved) resources.push(saved);
        else if ('counter' in saved) counter = saved.counter;
        else {
          const { queue, ...entry } = saved;
          if (!byName.get(queue)?.push(entry)) byName.set(queue, [entry]);
        }
      }
      const queues = [...byName].map(([name, entries]) => ({ name, entries }));
      await replaceFile(file, `${JSON.stringify(documentOf({ counter, resources, queues }), null, 2)}\n`);
    } finally {
      await unlock();
    }
  },
};
