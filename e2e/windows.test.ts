// What Windows does to programs, simulated on any system.
import { execFile, execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { listenFailure, retryWhileBusy } from '#runtime';
import { Sandbox } from '#testing/sandbox.js';

let folder: string;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'onem2m-windows-'))));
afterEach(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));

function onem2m(args: string[], env = {}) {
  const options = { cwd: folder, env: { ...process.env, ...env }, timeout: 30_000 };
  return new Promise<{ code: unknown; stderr: string }>((done) =>
    execFile(process.execPath, [resolve('dist/tools/cli/src/main.js'), ...args], options, (error, _, stderr) =>
      done({ code: error ? error.code : 0, stderr }),
    ),
  );
}

/** The environment of a process in which every rename first fails in each of the ways that a virus scanner causes. */
function withScanner() {
  const file = join(folder, 'scanner.mjs');
  writeFileSync(
    file,
    `import fs from 'node:fs';
    import { syncBuiltinESMExports } from 'node:module';
    const tries = new Map();
    function scan(from) {
      const count = tries.get(from) ?? 0;
      tries.set(from, (count + 1) % 4);
      const code = ['EPERM', 'EBUSY', 'EACCES'][count];
      if (code) throw Object.assign(new Error(code), { code });
      fs.appendFileSync(${JSON.stringify(join(folder, 'scanned'))}, from + '\\n');
    }
    const [later, now] = [fs.promises.rename, fs.renameSync];
    fs.promises.rename = async (from, to) => (scan(from), later(from, to));
    fs.renameSync = (from, to) => (scan(from), now(from, to));
    syncBuiltinESMExports();`,
  );
  return { NODE_OPTIONS: `--import=${pathToFileURL(file)}` };
}

test('a virus scanner that holds each new file stops no store, copy, token or application', async () => {
  const env = withScanner();
  const sandbox = new Sandbox();
  onTestFinished(() => sandbox.close());
  const store = sandbox.path('in.json');
  const cse = await sandbox.start('in-cse', { store, 'allow-all': true }, env);
  await sandbox.start('gateway-ae', { cse: cse.url }, env);
  const light = await sandbox.start('light-ae1', { cse: cse.url, pair: true }, env);
  await light.untilHealth((health) => health.ready);
  expect(await onem2m(['backup', store, 'copy.db'], env)).toEqual({ code: 0, stderr: '' });
  expect(await onem2m(['token', 'add', 'Cme', '--credentials', 'tokens.json'], env)).toMatchObject({ code: 0 });
  const scanned = readFileSync(join(folder, 'scanned'), 'utf8');
  for (const draft of ['in.json.tmp', '.state.json.tmp', '.pairing.key.tmp', 'copy.db.partial\n', 'tokens.json.lock'])
    expect(scanned).toContain(draft);
});

test.each([
  ['EPERM', 10],
  ['ENOSPC', 1],
])('a lasting %s is reported after %d tries', async (code, tries) => {
  const operation = vi.fn(() => Promise.reject(Object.assign(new Error(code), { code })));
  await expect(retryWhileBusy(operation)).rejects.toThrow(code);
  expect(operation).toHaveBeenCalledTimes(tries);
});

test.each([
  ['win32', 8080, /reserved by Windows.*Hyper-V.*excludedportrange.*--port$/],
  ['win32', 80, /reserved by Windows/],
  ['linux', 80, /needs privileges/],
  ['linux', 8080, /security policy/],
] as const)('on %s, a refusal of port %d names its cause', (platform, port, cause) => {
  const spy = vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
  const { message } = listenFailure({ code: 'EACCES' }, '127.0.0.1', port);
  spy.mockRestore();
  expect(message).toMatch(cause);
});

test.each([
  ['get', 'C:/Program Files/Git/mn-cse/x', '--cse', 'http://127.0.0.1:1'],
  ['get', '-', '--origin', 'C:/Program Files/Git/mn-cse', '--cse', 'http://127.0.0.1:1'],
  ['in-cse', '--cse-id', 'C:/Program Files/Git/cloud'],
  ['token', 'add', 'C:/Program Files/Git/mn-cse', '--credentials', 'tokens.json'],
])('an ID that Git Bash made into a path gets the cure: %s %s %s', async (...args) => {
  expect(await onem2m(args)).toEqual({ code: 1, stderr: expect.stringContaining('MSYS_NO_PATHCONV=1') });
});

test('the demo does not start without the flags that npm took for its own under PowerShell', async () => {
  const env = { npm_lifecycle_event: 'start', npm_config_secure: 'true', npm_config_port_offset: 'true' };
  const { code, stderr } = await onem2m(['demo', '1000'], env);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/--port-offset and --secure.*npx onem2m demo/)]);
  expect(readdirSync(folder)).toEqual([]);
});

test('a checkout with core.autocrlf has the same bytes', () => {
  const files = ['.gitattributes', '.ci/run', 'README.md', 'libs/onem2m-store/test/fixtures/format-1.sql'];
  for (const file of files) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    copyFileSync(file, join(folder, file));
  }
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_')));
  for (const command of ['init -q', 'add -A', 'checkout-index --all --prefix=out/'])
    execFileSync('git', ['-c', 'core.autocrlf=true', ...command.split(' ')], { cwd: folder, env, stdio: 'ignore' });
  for (const file of files) expect(readFileSync(join(folder, 'out', file), 'utf8')).toBe(readFileSync(file, 'utf8'));
});
