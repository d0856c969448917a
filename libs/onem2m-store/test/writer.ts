/** A process for the fault tests. It prints each thing that the store acknowledged as a line. */
import { writeSync } from 'node:fs';
import { openStore } from '../src/open-store.js';
import type { StoredResource } from '../src/store.js';

const [file, task] = process.argv.slice(2);
const store = await openStore(file);
const say = (value: unknown): number => writeSync(1, `${JSON.stringify(value)}\n`);

/** Adds a resource, counts it in the CSEBase and queues its name, all in one transaction. */
function add(content = ''): Promise<string> {
  return store.transact(async (transaction) => {
    const base = (await transaction.at('')) as StoredResource;
    const count = (base.attributes.st ?? 0) + 1;
    const name = `n${count}`;
    const attributes = { ...base.attributes, ri: name, rn: name, pi: 'base', ty: 4 };
    await transaction.insert({ ...base, path: name, state: { content }, attributes });
    await transaction.replace({ ...base, attributes: { ...base.attributes, st: count } });
    await transaction.enqueue('queue', name);
    transaction.publish('added', name);
    return name;
  });
}

if (task === 'write') {
  for (let writer = 0; writer < 8; writer++) {
    void (async () => {
      for (;;) say(await add());
    })();
  }
} else {
  const published: string[] = [];
  store.subscribe('added', (name) => published.push(name));
  const latest = { type: 4, limit: 1, newestFirst: true };
  const look = (): Promise<unknown> => store.transact(async (t) => (await t.children('base', latest))[0].path);
  await add();
  const batch = await Promise.allSettled([add(), look(), add('x'.repeat(Number(task))), look()]);
  const outcomes = batch.map((result) => (result.status === 'fulfilled' ? result.value : 'failed'));
  await store.check();
  say({ outcomes, next: await add(), published });
  await store.close();
}
