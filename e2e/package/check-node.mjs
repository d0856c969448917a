// A check of seconds for any Node and system: the built CSE opens a released SQLite store, keeps others out of it,
// keeps a write through a kill, and warns of nothing.
//   node e2e/package/check-node.mjs             on this Node
//   node e2e/package/check-node.mjs 20.19.0 24  on these, fetched from npm (Linux)
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { install } from '../../tools/build/npm.mjs';

const folder = mkdtempSync(join(tmpdir(), 'onem2m-node-'));
const running = [];

function startCse(node, store) {
  const flags = [
    '--store',
    store,
    '--port',
    '0',
    '--admin',
    'CAdmin',
    '--cse-id',
    '/mn-cse',
    '--cse-name',
    'home_gateway',
  ];
  const child = spawn(node, [resolve('dist/tools/cli/src/main.js'), 'in-cse', ...flags], { timeout: 60_000 });
  let errors = '';
  child.stderr.on('data', (text) => (errors += text));
  const ended = once(child, 'close').then(() => errors);
  const listening = new Promise((found) =>
    createInterface(child.stdout).on('line', (line) => line.includes('"listening"') && found(JSON.parse(line).url)),
  );
  const cse = {
    ended,
    kill: () => (child.kill('SIGKILL'), ended),
    async ask(path, options) {
      const url = await Promise.race([listening, ended.then((text) => assert.fail(`The CSE ended: ${text}`))]);
      const headers = { 'X-M2M-Origin': 'CAdmin', 'X-M2M-RI': '1', 'X-M2M-RVI': '3', ...options?.headers };
      return (await fetch(url + path, { ...options, headers })).headers.get('X-M2M-RSC');
    },
  };
  running.push(cse);
  return cse;
}

async function check(node) {
  const version = execFileSync(node, ['--version'], { encoding: 'utf8' }).trim();
  const store = join(mkdtempSync(join(folder, 'store-')), 'cse.db');
  copyFileSync('libs/onem2m-store/test/fixtures/format-1.db', store);
  const first = startCse(node, store);
  const creation = { method: 'POST', headers: { 'Content-Type': 'application/json;ty=3' } };
  assert.equal(await first.ask('/home_gateway', { ...creation, body: '{"m2m:cnt":{"rn":"checked"}}' }), '2001');
  assert.match(await startCse(node, store).ended, /in use by another process/);
  assert.equal(await first.kill(), '');
  const second = startCse(node, store);
  assert.equal(await second.ask('/home_gateway/checked'), '2000');
  assert.equal(await second.kill(), '');
  console.log(`Node ${version}: passed`);
}

try {
  const versions = process.argv.slice(2);
  if (versions.length === 0) await check(process.execPath);
  for (const version of versions) {
    // npm's `node` package fetches this one with an install script.
    const name = `node-linux-${process.arch}`;
    const prefix = join(folder, version);
    const flags = ['--prefix', prefix, '--no-audit', '--no-fund', '--ignore-scripts'];
    assert.equal(await install(['install', ...flags, `${name}@${version}`]), undefined);
    await check(join(prefix, 'node_modules', name, 'bin/node'));
  }
} finally {
  await Promise.all(running.map((cse) => cse.kill()));
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
