// The package as a user gets it: installed, started from templates, and as its manual describes.
import { appendFileSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { lackOf } from '#build/system.mjs';
import { DEMO_PORTS } from '../support/running-demo.js';
import { homesOf, tap } from '#testing/phone.js';
import { freeOffset, freePort } from '#testing/ports.js';
import { Workshop } from './workshop.js';

const TSC = `node ${resolve('node_modules/typescript/bin/tsc')}`;
const page = ['applications', 'client'].map((name) => readFileSync(`docs/${name}.md`, 'utf8')).join('');
const blocks = (language: string) =>
  [...page.matchAll(new RegExp(`\`\`\`${language}\\n(.+?)\`\`\``, 'gs'))].map(([, code]) => code);
const [fromTemplate, fromNx, copiedInside, copiedOutside, ...untestedCommands] = blocks('sh');
const [memoryApp, requests, dimming, history, ownTest, reading, watching, ...untestedCode] = blocks('ts');

const workshop = new Workshop();
const at = (offset: number) => (port: number) => ({ url: `http://127.0.0.1:${port + offset}` });
const getJson = async (url: string): Promise<any> => (await fetch(url)).json();

async function install(name: string, source: string, flags = '') {
  const folder = workshop.folder(name);
  await workshop.run(folder, `echo '{"type":"module"}' > package.json; npm install ${flags} "${source}"`);
  return folder;
}

async function startDemo(folder: string) {
  const offset = await freeOffset(Object.values(DEMO_PORTS));
  const job = workshop.start(folder, `npx onem2m demo --port-offset ${offset}`);
  await job.until('the demo to be ready', () => /^The home is ready/m.test(job.output()));
  return { job, at: at(offset) };
}

type Demo = Awaited<ReturnType<typeof startDemo>>;
let clone: string, fromGit: Promise<string>, fromTarball: string, demo: Demo;

const lack = lackOf('posix');
beforeEach(({ skip }) => skip(lack !== undefined, lack?.reason));

beforeAll(async () => {
  if (lack) return;
  fromGit = workshop
    .copyOfClone('origin')
    .then((origin) => install('from-git', `git+file://${origin}`, '--allow-git=root'));
  fromGit.catch(() => undefined);
  clone = await workshop.copyOfClone('clone', { installed: true });
  await workshop.run(clone, 'npm pack');
  fromTarball = await install(
    'from-tarball',
    join(
      clone,
      readdirSync(clone).find((name) => name.endsWith('.tgz'))!,
    ),
  );
  demo = await startDemo(fromTarball);
});
afterAll(() => workshop.close());

/** The page, and the scripts and styles that it names. */
async function expectPage({ url }: { url: string }) {
  const html = await (await fetch(url)).text();
  const assets = [...html.matchAll(/(?:src|href)="([^"]+\.(?:js|css))"/g)].map(([, path]) => new URL(path, url));
  expect(assets.length, url).toBeGreaterThan(1);
  for (const asset of assets) expect((await fetch(asset)).status, asset.href).toBe(200);
}

async function expectWorkingInstall(folder: string, { job, at }: Demo) {
  for (const name of ['nx', 'typescript', 'esbuild', '@photostructure/sqlite/build']) {
    expect(existsSync(join(folder, 'node_modules', name)), name).toBe(false);
  }
  for (const port of [DEMO_PORTS.phone, DEMO_PORTS.light1, DEMO_PORTS.light2]) await expectPage(at(port));
  for (const url of [at(8082).url, `${at(DEMO_PORTS.inCse).url}/_console/`]) await expectPage({ url });
  expect(await tap(at(DEMO_PORTS.phone), 'light_ae2', 'ON')).toMatchObject({ status: 200 });
  await job.until('the lamp', async () => (await getJson(`${at(DEMO_PORTS.light2).url}/health`)).light === 'ON');

  writeFileSync(
    join(folder, 'entries.ts'),
    `import { ResourceType } from 'onem2m-kit/core';
    import { type Application, startApp } from 'onem2m-kit/ae';
    import { startTestCse } from 'onem2m-kit/cse';
    import { Bulb } from 'onem2m-kit/home-lighting';
    // @ts-expect-error The types are real, so a wrong attribute is an error.
    export const wrong = (ae: Application) => ae.create('m2m:cnt', '-', { mni: 'many' });
    // @ts-expect-error Likewise for the CSE's options.
    export const alsoWrong = () => startTestCse({ port: 'free' });
    console.log(ResourceType.container, typeof startApp, typeof startTestCse, new Bulb().state);`,
  );
  writeFileSync(join(folder, 'memory.ts'), memoryApp);
  writeFileSync(join(folder, 'own.test.ts'), ownTest);
  writeFileSync(
    join(folder, 'requests.ts'),
    `import type { Application } from 'onem2m-kit/ae';
    export async function run(ae: Application) { ${requests}; return { latest, found, results }; }`,
  );
  writeFileSync(join(folder, 'script.ts'), reading.replace('http://127.0.0.1:8080', at(DEMO_PORTS.inCse).url));
  writeFileSync(
    join(folder, 'lamp.ts'),
    `import { startApp } from 'onem2m-kit/ae';
    import { connect } from 'onem2m-kit/client';
    const url = '${at(DEMO_PORTS.mnCse).url}';
    const app = await startApp({ name: 'lamp', appId: 'Ntest', port: 0 }, undefined, { cse: url, logLevel: 'silent' });
    await app.whenReady();
    const { ae } = app;
    const cse = connect({ url, origin: ae.id });
    await ae.container('free', { initial: '7' });
    ${dimming}${history}${watching}
    await app.stop();`,
  );
  await workshop.run(folder, `${TSC} --strict --module nodenext --types node --skipLibCheck false *.ts`);
  expect(await workshop.run(folder, 'node entries.js')).toBe('3 function function OFF\n');
  expect(await workshop.run(folder, 'node script.js')).toMatch(/^(ON|OFF)\n$/);
  expect(await workshop.run(folder, 'node lamp.js')).toMatch(/^\d{8}T\S+ 7\n30\n$/);
  for (const file of ['docs/first-device.md', 'docs/api/ae.md', 'docs/images/demo.png']) {
    expect(existsSync(join(folder, 'node_modules/onem2m-kit', file)), file).toBe(true);
  }
}

/** Runs commands that end by starting a light, which the phone must then show and the group must switch. */
async function expectLight(name: string, cwd: string, commands: string, env: object = {}) {
  const port = await freePort();
  const script = commands.replace(/--port \d+/, `--port ${port}`);
  const job = workshop.start(cwd, script, { ONEM2M_CSE: demo.at(DEMO_PORTS.mnCse).url, ONEM2M_PORT: port, ...env });
  const phone = demo.at(DEMO_PORTS.phone);
  const health = () => getJson(`http://127.0.0.1:${port}/health`);
  await job.until('its set-up', async () => (await health()).ready);
  await job.until('its place in the group', async () =>
    (await homesOf(phone))[0].lights.some((light: any) => light.name === name && light.grouped),
  );
  await expectPage({ url: `http://127.0.0.1:${port}` });
  expect(await tap(phone, 'all', 'ON')).toMatchObject({ status: 200 });
  await job.until('its lamp', async () => (await health()).light === 'ON');
  await job.stop();
}

let installFor: (folder: string) => Promise<string>;
const phoneInstalled = new Promise<string>((resolve) => {
  installFor = (folder) => (resolve(workshop.run(folder, 'npm install').then(() => folder)), phoneInstalled);
});

/** A template's project, installed, with its types checked and its own test run. */
async function project(kind: string, name: string, cse: number, beside = demo) {
  const port = await freePort();
  await workshop.run(
    fromTarball,
    `npx onem2m new ${kind} "../my projects/${name}" --port ${port} --cse ${beside.at(cse).url}`,
  );
  const folder = join(workshop.root, 'my projects', name);
  // The phone needs every package that the others do, so one install serves all three.
  const installed = await (kind === 'phone' ? installFor(folder) : phoneInstalled);
  if (installed !== folder) symlinkSync(join(installed, 'node_modules'), join(folder, 'node_modules'));
  expect(await workshop.run(folder, 'npm run check && npm test')).toMatch(/pass [12]$/m);
  return { folder, url: `http://127.0.0.1:${port}`, job: workshop.start(folder, 'npm start') };
}

test('every block of docs/applications.md and docs/client.md is run here', () => {
  expect([...untestedCommands, ...untestedCode]).toEqual([]);
});

// The global `expect.poll` cannot tell concurrent tests apart, so these wait with `until`.
describe.concurrent('a user', () => {
  test('installs the tarball, runs the demo, and runs the code of the docs', async () => {
    await expectWorkingInstall(fromTarball, demo);
    expect(await workshop.run(fromTarball, 'node --test own.test.js')).toMatch(/pass 1$/m);

    const env = { ONEM2M_CSE: demo.at(DEMO_PORTS.mnCse).url };
    const memory = workshop.start(fromTarball, 'node memory.js', env);
    await memory.until('a reading', () => /"bytes":"\d+"/.test(memory.output()));
    await memory.stop();

    writeFileSync(
      join(fromTarball, 'driver.js'),
      `import { startApp } from 'onem2m-kit/ae';
      import { run } from './requests.js';
      const app = await startApp({ name: 'reader', appId: 'Ntest' }, undefined, { cse: process.env.ONEM2M_CSE, logLevel: 'silent' });
      await app.whenReady();
      console.log(JSON.stringify(await run(app.ae)));
      await app.stop();`,
    );
    expect(JSON.parse(await workshop.run(fromTarball, 'node driver.js', env))).toEqual({
      found: ['/mn-cse/home_gateway/reader/box'],
      results: [expect.objectContaining({ resource: expect.objectContaining({ con: 'ON' }) })],
    });
  });

  test('adds a light with nx g, and another by copying a folder inside the repository', async () => {
    const repository = await workshop.copyOfClone('monorepo', { installed: true });
    await expectLight('stairs', repository, fromNx);
    await workshop.run(repository, 'npx nx test stairs');
    await expectLight('attic', repository, copiedInside);
  });

  test('makes a light from a clone, which depends on no registry for the package', async () => {
    const compiledOnly = await workshop.copyOfClone('started/kit', { installed: true });
    await workshop.run(compiledOnly, 'node tools/build/compile.mjs');
    await expectLight('porch', compiledOnly, fromTemplate);
    const folder = join(compiledOnly, '../porch');
    expect(readdirSync(join(compiledOnly, 'dist/libs/onem2m-ae/src'))).not.toContain('index.d.ts');
    const { dependencies } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    expect(dependencies['onem2m-kit']).toMatch(/^file:vendor\//);
    expect(await workshop.run(folder, 'npm run check && npm test')).toMatch(/pass 1$/m);

    const served = workshop.start(folder, 'npm run serve', {
      ONEM2M_CSE: demo.at(DEMO_PORTS.mnCse).url,
      ONEM2M_PORT: await freePort(),
      ONEM2M_NAME: 'edited',
    });
    await served.until('its start', () => served.output().includes('listening'));
    appendFileSync(join(folder, 'src/main.ts'), "console.log('after the edit');");
    await served.until('its restart', () => served.output().includes('after the edit'));
    await served.stop();
  });

  test('copies a light out of the repository by hand', () =>
    expectLight('hall', workshop.folder('by-hand'), copiedOutside, { KIT: clone }));

  test("makes a phone, which switches the demo's lights", async () => {
    const { job, url } = await project('phone', 'tablet', DEMO_PORTS.inCse);
    await job.until('a switch', async () => (await tap({ url }, 'light_ae1', 'ON')).status === 200);
    await expectPage({ url });
    await job.stop();
  });

  test("makes a sensor, which the demo's phone may read", async () => {
    const { job, folder } = await project('sensor', 'cellar', DEMO_PORTS.mnCse);
    await job.until('a reading', () => job.output().includes('"reported"'));
    const command = /`(npx onem2m get [^`]+)`/.exec(readFileSync(join(folder, 'README.md'), 'utf8'))![1];
    const env = { ONEM2M_CSE: demo.at(DEMO_PORTS.inCse).url };
    expect(await workshop.run(folder, command, env)).toMatch(/^ +content +\d+(\.\d)?$/m);
    await job.stop();
  });

  test("makes a dimmer, which its README's command dims", async () => {
    const { job, folder } = await project('dimmer', 'reading', DEMO_PORTS.mnCse);
    await job.until('its set-up', () => job.output().includes('registered and set up'));
    const command = /`(npx onem2m update [^`]+)`/.exec(readFileSync(join(folder, 'README.md'), 'utf8'))![1];
    const env = { ONEM2M_CSE: demo.at(DEMO_PORTS.inCse).url };
    expect(await workshop.run(folder, command, env)).toMatch(/^ +brightness +40$/m);
    await job.stop();
  });

  test('installs from git and runs the demo; makes a gateway, which is a second home on the phone', async () => {
    const folder = await fromGit;
    const own = await startDemo(folder);
    await expectWorkingInstall(folder, own);

    const cabin = await project('gateway', 'cabin', DEMO_PORTS.inCse, own);
    const command = /^npx onem2m light-ae1 .*/m.exec(readFileSync(join(cabin.folder, 'README.md'), 'utf8'))![0];
    const light = workshop.start(cabin.folder, command);
    const homes = await cabin.job.until('a second home', async () => {
      const all = await homesOf(own.at(DEMO_PORTS.phone));
      return all.some(({ id, lights }) => id === '/cabin-cse' && lights[0]?.grouped) && all;
    });
    expect(homes).toHaveLength(2);
    await Promise.all([light.stop(), cabin.job.stop(), own.job.stop()]);
  });
});
