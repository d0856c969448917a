import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { EVERY_PORT, urlOf } from '#cse/test/bindings/support.js';
import { follower } from '#ae/test/over-bindings.js';
import { testCse } from '#cse/test/support/cse.js';
import { COMMAND } from './support.js';

test.each([['coap'], ['ws', '--take-over'], ['mqtt', '--take-over']])(
  "watch is notified over %s, and leaves the application's notifications in the outbox",
  async (binding, ...flags) => {
    const cse = await testCse(EVERY_PORT);
    const url = urlOf(cse, binding);
    await (await follower(url)).app.stop();
    const delivered: string[] = [];
    cse.cse.observers.add(
      (each) => each.direction === 'out' && each.response.rsc === 2000 && delivered.push(each.url.split(':')[0]),
    );
    const words = ['watch', 'server/lamp/box', '--cse', url, '--origin', 'Clamp', '--count', '2', ...flags];
    const child = spawn(process.execPath, [COMMAND, ...words]);
    onTestFinished(() => void child.kill('SIGKILL'));
    const ended = once(child, 'close');
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
    await expect.poll(() => output).toContain('Watching');
    for (const con of ['one', 'two']) await cse.admin.make('server/lamp/box', 'cin', { con });
    expect(await ended).toEqual([0, null]);
    expect(output).toMatch(/ends it.\n.*contentInstance one\n.*contentInstance two\n$/);
    expect([...new Set(delivered)]).toEqual([binding]);
    const { seen } = await follower(url);
    await expect.poll(() => seen).toEqual(['one', 'two']);
  },
);
