import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type AppDefinition, type SetUp, startApp } from 'onem2m-kit/ae';
import { startCse } from 'onem2m-kit/cse';
import { onTestFinished } from 'vitest';
import { freePort } from '#testing/ports.js';

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'onem2m-ae-'));
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

/** A CSE that can stop and come back on its port, and applications that use it. All end with the test. */
export async function testBed() {
  const data = temporaryFolder();
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  let cse: { stop(): Promise<void> } | undefined;
  onTestFinished(() => cse?.stop());
  return {
    url,
    data,
    async startCse(store = 'cse.json') {
      cse = await startCse({ port, store: join(data, store), cseId: '/any', cseName: 'base', logLevel: 'silent' });
    },
    stopCse: () => cse!.stop(),
    async startApp(definition: Partial<AppDefinition> = {}, setUp?: SetUp, settings = {}) {
      const app = await startApp({ name: 'app', appId: 'Ntest', port: 0, ...definition }, setUp, {
        ...{ cse: url, data, logLevel: 'silent' },
        ...settings,
      });
      onTestFinished(() => app.stop());
      return app;
    },
  };
}

/** An application that is ready, on a CSE of its own. */
export async function readyApp(definition: Partial<AppDefinition> = {}, setUp?: SetUp, settings = {}) {
  const home = await testBed();
  await home.startCse();
  const app = await home.startApp(definition, setUp, settings);
  await app.whenReady();
  return { home, app, ae: app.ae };
}
