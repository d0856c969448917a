import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { findMosquitto, findProgram, lackOf } from '../system.mjs';

const SETUP = resolve(import.meta.dirname, '../setup.mjs');
let folder: string;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'onem2m-system-'))));
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

test('on Windows a program is found as an .exe, on the PATH or where its installer puts it', () => {
  mkdirSync(join(folder, 'mosquitto'));
  for (const file of ['tool.exe', 'mosquitto/mosquitto.exe']) writeFileSync(join(folder, file), '');
  vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  vi.stubEnv('PATH', folder).stubEnv('ProgramFiles', folder).stubEnv('TESTS_WITHOUT', '');
  expect(findProgram(['tool'])).toBe(join(folder, 'tool.exe'));
  expect(findMosquitto()).toBe(join(folder, 'mosquitto/mosquitto.exe'));
  expect([lackOf('wrk'), lackOf('posix')]).toMatchObject([{ curable: false }, { curable: false }]);
});

test("a missing program is named with its own system's package", () => {
  vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin');
  vi.stubEnv('PATH', folder).stubEnv('TESTS_WITHOUT', '');
  expect(lackOf('libcoap')).toEqual({ reason: 'libcoap is not installed (brew install libcoap)', curable: true });
});

function setUp(CI: string) {
  const env = { PATH: folder, CI, SystemRoot: process.env.SystemRoot };
  return spawnSync(process.execPath, [SETUP, '--servers'], { cwd: folder, env, encoding: 'utf8' });
}

test('where nothing can be installed, set-up says what is missing and goes on, except in CI', () => {
  expect(setUp('')).toMatchObject({ status: 0, stderr: expect.stringMatching(/left out.*curl is not installed/s) });
  expect(setUp('true')).toMatchObject({ status: 1, stderr: expect.stringMatching(/in CI.*curl is not installed/s) });
});

test('set-up says which system packages it is about to install', () => {
  // With no other program on the PATH, this one is never run.
  writeFileSync(join(folder, process.platform === 'win32' ? 'apt-get.exe' : 'apt-get'), '');
  expect(setUp('').stdout).toMatch(/about to install system packages.* curl\n.*TESTS_WITHOUT=.*curl/);
});
