/** A process for the fault tests, run where it may mount. It fills a small disk, and prints what worked. */
import { execFileSync } from 'node:child_process';
import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { copyStore } from '../src/copy-store.js';
import { openStore } from '../src/open-store.js';

const [folder, name, megabytes, copy] = process.argv.slice(2);
execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${megabytes}m`, 'tmpfs', folder]);
const [file, filler] = [join(folder, name), join(folder, 'filler')];
const works = (attempt: Promise<unknown>) =>
  attempt.then(
    () => true,
    () => false,
  );
const resource = (path: string, pi: string, ty: number, con = ''): any => {
  const rn = path.split('/').at(-1);
  return { root: 'm2m:any', path, owner: 'C', attributes: { rn, ri: rn, pi, ty, ct: '', lt: '', con } };
};

let store = await openStore(file);
let made = 0;
const content = 'x'.repeat(Number(megabytes) * 4000);
const add = (box: string, con = content) => store.transact((t) => t.insert(resource(`${box}/n${made++}`, box, 4, con)));
const remove = (id: string) =>
  store.transact(async (transaction) => {
    await transaction.enqueue('owed', id);
    await transaction.remove((await transaction.get(id))!);
  });

function fillTheRest(): void {
  try {
    for (;;) appendFileSync(filler, Buffer.alloc(4096));
  } catch {
    // Nothing is left.
  }
}

async function soon(attempt: () => Promise<unknown>): Promise<boolean> {
  for (let tries = 0; tries < 500; tries++, await sleep(20)) if (await works(attempt())) return true;
  return false;
}

await store.transact(async (transaction) => {
  for (const path of ['', 'a', 'b']) await transaction.insert(resource(path, '', 3));
});
for (let turn = 0; turn < 20; turn++) await add('a');
fillTheRest();
const [created, deleted] = await Promise.all([add('b', content.repeat(9)), remove('n0')].map(works));
const byOthers = { created, deleted, healthy: await works(store.check()) };
rmSync(filler);
const withRoom = { healthy: await works(store.check()), created: await works(add('a')) };

while (await works(add('a')));
const byItself = { healthy: await works(store.check()), deleted: await works(remove('n1')) };
await store.close();
fillTheRest();
store = await openStore(file);
const restarted = {
  read: (await store.read((reader) => reader.get('n2'))) !== undefined,
  deleted: await works(remove('a')),
  healthy: await soon(() => store.check()),
  created: await soon(() => add('b')),
};
await store.close();

execFileSync('mount', ['-o', 'remount,ro,bind', folder]);
const readOnly = await copyStore(file, copy, { alone: true });
console.log(JSON.stringify({ byOthers, withRoom, byItself, restarted, readOnly }));
