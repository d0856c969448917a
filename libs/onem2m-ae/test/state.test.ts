import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openState } from '../src/state.js';

/** The files as the applications of the release that had format 1 wrote them. */
function oldFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'onem2m-state-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(join(import.meta.dirname, 'fixtures', 'format-1'), folder, { recursive: true });
  return folder;
}

test('opens state files of format 1 whole', async () => {
  const folder = oldFolder();
  expect((await openState(folder, 'light_ae1', {})).data).toMatchObject({ light: 'ON' });
  expect((await openState(folder, 'gateway_ae', {})).data).toMatchObject({ phones: ['/in-cse/Csmartphone_ae'] });
});

test('a later release migrates a state file once, and this one then refuses it untouched', async () => {
  const folder = oldFolder();
  const migrations = [({ state }: any) => ({ state: { lamps: [state.light] } })];
  await (await openState(folder, 'light_ae1', {}, migrations)).save({});
  expect((await openState(folder, 'light_ae1', {}, migrations)).data).toEqual({ lamps: ['ON'] });
  const text = () => readFileSync(join(folder, 'light_ae1.state.json'), 'utf8');
  const before = text();
  await expect(openState(folder, 'light_ae1', {})).rejects.toThrow('newer format 2');
  expect(text()).toBe(before);
});

test('a save that fails leaves the file whole, and the next one works', async () => {
  const folder = oldFolder();
  const reopen = () => openState(folder, 'light_ae1', { light: '' });
  const [state, obstacle] = [await reopen(), join(folder, 'light_ae1.state.json.tmp')];
  mkdirSync(obstacle);
  await expect(state.save({ light: 'OFF' })).rejects.toThrow();
  expect((await reopen()).data.light).toBe('ON');
  rmdirSync(obstacle);
  await state.save({ light: 'OFF' });
  expect((await reopen()).data.light).toBe('OFF');
});
