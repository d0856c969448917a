import { readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { freePort, Sandbox } from './support/index.js';

let sandbox: Sandbox;
beforeEach(() => void (sandbox = new Sandbox()));
afterEach(() => sandbox.close());

/** The variables that make a process note what it imports, and a way to read which bindings' libraries were among that. */
function watchImports(name: string) {
  const [log, hooks, preload] = ['log', 'hooks.mjs', 'preload.mjs'].map((file) => sandbox.path(`${name}-${file}`));
  const note = `appendFileSync(${JSON.stringify(log)}, name + '\\n')`;
  writeFileSync(
    hooks,
    `import { appendFileSync } from 'node:fs'; export const resolve = (name, context, next) => (${note}, next(name, context));`,
  );
  writeFileSync(preload, `import { register } from 'node:module'; register(${JSON.stringify(pathToFileURL(hooks))});`);
  return {
    env: { NODE_OPTIONS: `--import ${pathToFileURL(preload)}` },
    loaded: () => [...new Set(readFileSync(log, 'utf8').match(/^(mqtt|aedes|ws|coap-packet)$/gm))].sort(),
  };
}

test("the command-line client changes binding by its URL, and a binding's library is loaded only when used", async () => {
  const [plain, full] = [watchImports('plain'), watchImports('full')];
  const port = await freePort();
  const [plainCse, cse] = await Promise.all([
    sandbox.start('in-cse', { store: 'plain.json' }, plain.env),
    sandbox.start('in-cse', { store: 'full.json', admin: 'CAdmin', 'mqtt-port': port, 'coap-port': port }, full.env),
  ]);
  await cse.untilLine(/listening/);
  expect([plain.loaded(), full.loaded()]).toEqual([[], ['aedes', 'coap-packet']]);

  const ways = {
    [cse.url]: [],
    [cse.url.replace('http', 'ws')]: ['ws'],
    [`mqtt://127.0.0.1:${port}`]: ['mqtt'],
    [`coap://127.0.0.1:${port}`]: ['coap-packet'],
  };
  for (const [url, libraries] of Object.entries(ways)) {
    const imports = watchImports(url.split(':')[0]);
    // The flag without a name is the -- before the address.
    const client = sandbox.launch(
      'get',
      { cse: url, origin: 'CAdmin', format: 'cbor', json: true, '': 'server' },
      imports.env,
    );
    expect([(await client.exited()).code, client.output]).toEqual([0, expect.stringContaining('"/in-cse"')]);
    expect(imports.loaded()).toEqual(libraries);
  }
  expect(full.loaded()).toEqual(['aedes', 'coap-packet', 'ws']);
  expect([(await plainCse.stop()).code, (await cse.stop()).code]).toEqual([0, 0]);
});
