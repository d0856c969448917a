import { rmSync } from 'node:fs';
import { startApp } from 'onem2m-kit/ae';
import { expect, onTestFinished, test } from 'vitest';
import { Sandbox } from './support/index.js';

test.each(['json', 'xml'] as const)(
  'in %s, an AE without a port polls, side by side and in a new store',
  async (format) => {
    const sandbox = new Sandbox();
    onTestFinished(() => sandbox.close());
    const cse = await sandbox.start('in-cse', { store: sandbox.path('first/cse.json'), 'deny-target': '0.0.0.0/0' });
    const seen: string[] = [];
    let release = () => {};
    const held = new Promise<void>((resolve) => (release = resolve));
    let setUps = 0;
    const app = await startApp(
      { name: 'hidden', appId: 'Ntest' },
      async (ae) => {
        for (const rn of ['slow', 'quick']) {
          await ae.container(rn);
          await ae.subscribe(`${ae.address}/${rn}`, { rn: 'sub', enc: { net: [3] } }, ({ nev }: any) => {
            seen.push(nev.rep['m2m:cin'].con);
            return rn === 'slow' && held;
          });
        }
        setUps++;
      },
      { cse: cse.url, behindNat: true, format, data: sandbox.folder, logLevel: 'silent' },
    );
    onTestFinished(() => (release(), app.stop()));
    await app.whenReady();
    const write = (rn: string, con: string) => app.ae.create('m2m:cin', `${app.ae.address}/${rn}`, { con });
    const { rr, poa } = await app.ae.retrieve('m2m:ae', app.ae.id);
    expect([app.url, rr, poa]).toEqual([undefined, false, undefined]);

    await write('slow', 'one');
    await expect.poll(() => seen).toEqual(['one']);
    await write('quick', 'two');
    await expect.poll(() => seen).toEqual(['one', 'two']);
    release();

    await cse.kill();
    rmSync(sandbox.path('first'), { recursive: true });
    await cse.start();
    await expect.poll(() => setUps).toBe(2);
    await write('quick', 'three');
    await expect.poll(() => seen).toEqual(['one', 'two', 'three']);
  },
);
