import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startTestCse } from 'onem2m-kit/cse';
import { expect, onTestFinished, test, vi } from 'vitest';

test('test CSEs run side by side, and leave nothing behind, even when one fails to start', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'onem2m-test-'));
  for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, folder);
  onTestFinished(() => (vi.unstubAllEnvs(), rmSync(folder, { recursive: true })));

  const cloud = await startTestCse();
  const home = await startTestCse({ cseId: '/mn-cse', registrar: cloud.url });
  await expect.poll(async () => (await fetch(`${home.url}/health`)).json()).toMatchObject({ registered: true });
  await expect(startTestCse({ port: Number(new URL(cloud.url).port) })).rejects.toThrow('in use');
  expect(readdirSync(folder)).toHaveLength(2);

  await home.stop();
  await cloud.stop();
  expect(readdirSync(folder)).toEqual([]);
  await expect(fetch(`${cloud.url}/health`)).rejects.toThrow();
});
