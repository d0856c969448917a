// The set-up of a fresh clone, against a registry on loopback whose connections break.
import { execFile, execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

const here = { os: [process.platform], cpu: [process.arch] };
const PACKAGES = {
  plain: {},
  later: { ...here, optional: true, engines: { node: '^18.1.0 || >=99.12' } },
  binary: { ...here, optional: true, engines: { node: `^18.1.0 || ^${process.versions.node}` } },
  foreign: { os: ['aix'], optional: true },
};

function pack(root: string, name: string) {
  mkdirSync(join(root, name, 'package'), { recursive: true });
  writeFileSync(join(root, name, 'package/package.json'), JSON.stringify({ name, version: '1.0.0' }));
  const tarball = execFileSync('tar', ['-cz', '-C', join(root, name), 'package']);
  return { tarball, integrity: `sha512-${createHash('sha512').update(tarball).digest('base64')}` };
}

/** `fault` decides the answer to a path's nth request: cut off halfway, a status, or the real one. */
async function freshClone(fault: (path: string, nth: number) => 'cut' | number | false) {
  const root = mkdtempSync(join(tmpdir(), 'onem2m-setup-'));
  const files = new Map<string, Buffer>();
  const requests: string[] = [];
  const registry = createServer(({ url = '' }, response) => {
    requests.push(url);
    const body = files.get(url);
    const outcome = body ? fault(url, requests.filter((path) => path === url).length) : 404;
    if (typeof outcome === 'number') return void response.writeHead(outcome).end();
    response.writeHead(200, { 'content-length': body!.length });
    if (outcome) response.write(body!.subarray(0, 20), () => response.socket!.end());
    else response.end(body);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => (registry.close(), rmSync(root, { recursive: true })));
  await once(registry, 'listening');
  const url = `http://127.0.0.1:${(registry.address() as AddressInfo).port}`;

  const manifest = {
    dependencies: { plain: '1.0.0' },
    optionalDependencies: { binary: '1.0.0', foreign: '1.0.0', later: '1.0.0' },
  };
  const packages: Record<string, object> = { '': manifest };
  for (const [name, fields] of Object.entries(PACKAGES)) {
    const { tarball, integrity } = pack(root, name);
    const version = { name, version: '1.0.0', dist: { tarball: `${url}/${name}.tgz`, integrity } };
    files.set(`/${name}`, Buffer.from(JSON.stringify({ name, versions: { '1.0.0': version } })));
    files.set(`/${name}.tgz`, tarball);
    packages[`node_modules/${name}`] = { version: '1.0.0', integrity, ...fields };
  }
  const cwd = join(root, 'clone');
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), JSON.stringify(manifest));
  writeFileSync(join(cwd, 'package-lock.json'), JSON.stringify({ lockfileVersion: 3, packages }));

  const env = {
    PATH: process.env.PATH,
    HOME: root,
    // Windows cannot start a shell or open a socket without these.
    ...{ SystemRoot: process.env.SystemRoot, ComSpec: process.env.ComSpec, PATHEXT: process.env.PATHEXT },
    npm_config_cache: join(root, 'cache'),
    npm_config_registry: url,
    npm_config_fetch_retries: '0',
    npm_config_update_notifier: 'false',
  };
  return {
    requests,
    version: (name: string) => {
      const file = join(cwd, 'node_modules', name, 'package.json');
      return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).version : undefined;
    },
    setUp: (...flags: string[]) =>
      new Promise<{ code: unknown; stderr: string }>((done) =>
        execFile(process.execPath, [resolve('tools/build/setup.mjs'), ...flags], { cwd, env }, (error, _, stderr) =>
          done({ code: error?.code ?? 0, stderr }),
        ),
      ),
  };
}

test('a download that breaks off is tried again, and a ready clone asks for nothing', async () => {
  const clone = await freshClone((path, nth) => path === '/plain' && nth === 1 && 'cut');
  expect(await clone.setUp()).toMatchObject({ code: 0, stderr: expect.stringContaining('ECONNRESET') });
  expect(['plain', 'binary', 'foreign'].map(clone.version)).toEqual(['1.0.0', '1.0.0', undefined]);

  clone.requests.length = 0;
  expect(await clone.setUp()).toEqual({ code: 0, stderr: '' });
  expect(clone.requests).toEqual([]);
});

test("this platform's binary, which npm drops in silence, is fetched again, and nothing else is", async () => {
  const clone = await freshClone((path, nth) => path === '/binary' && nth === 1 && 'cut');
  expect(await clone.setUp()).toMatchObject({ code: 0 });
  expect(clone.version('binary')).toBe('1.0.0');
  expect(clone.requests.filter((path) => path.startsWith('/plain'))).toEqual(['/plain', '/plain.tgz']);
});

test('a binary for another Node is not asked for again, and the tests name the versions that work', async () => {
  const clone = await freshClone(() => false);
  expect(await clone.setUp()).toMatchObject({ code: 0, stderr: expect.not.stringContaining('trying again') });
  expect(clone.version('later')).toBeUndefined();
  const { code, stderr } = await clone.setUp('--servers');
  expect([code, stderr]).toEqual([1, expect.stringContaining('later needs Node ^18.1.0 || >=99.12')]);
});

test('a registry that stays down ends the set-up with the cause', async () => {
  const clone = await freshClone(() => 503);
  expect(await clone.setUp()).toMatchObject({ code: 1, stderr: expect.stringMatching(/failed 5 times.*E503/) });
});

test("a failure that is not the network's is not tried again", async () => {
  const clone = await freshClone((path) => path === '/plain' && 404);
  const { code, stderr } = await clone.setUp();
  expect(code).toBe(1);
  expect(stderr.match(/code E404/g)).toHaveLength(1);
});
