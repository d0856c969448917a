import { execFile, fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { freePort, isFree } from '#testing/ports.js';
import { copyOfWorkspace } from './copy.js';

/** Runs what `nx serve APP` runs. */
function serve(cwd: string, app: string, ...flags: unknown[]) {
  const words = [`apps/${app}`, `dist/apps/${app}/src/main.js`, ...flags.map(String)];
  const child = fork('tools/build/serve.mjs', words, { cwd, silent: true, execArgv: [] });
  let output = '';
  for (const stream of [child.stdout!, child.stderr!]) stream.on('data', (text) => (output += text));
  const ended = once(child, 'close');
  const stop = async () => void (child.kill(), await ended);
  onTestFinished(stop);
  return { ended, stop, output: () => output, untilSaid: (text: string) => expect.poll(() => output).toContain(text) };
}

const textAt = async (port: number, path: string) => (await fetch(`http://127.0.0.1:${port}${path}`)).text();

test('two apps start at once in an unbuilt folder, and each follows edits to what it is made of', async () => {
  const { root, read, write, append } = copyOfWorkspace();
  const [csePort, phonePort] = [await freePort(), await freePort()];
  const cse = serve(root, 'in-cse', '--port', csePort);
  const phone = serve(root, 'smartphone-ae', '--port', phonePort, '--cse', `http://127.0.0.1:${csePort}`);
  await expect.poll(() => textAt(csePort, '/_console/')).toContain('<script');
  await expect.poll(() => textAt(phonePort, '/')).toContain('<script');

  append('apps/smartphone-ae/web/main.tsx', "console.log('an edited page');");
  await expect.poll(() => textAt(phonePort, '/main.js')).toContain('an edited page');

  // Twice, and by renaming, as many editors save.
  const main = 'apps/smartphone-ae/src/main.ts';
  for (const word of ['first', 'second']) {
    write('saved', `${read(main)}\nconsole.log('the ${word} edit');`);
    renameSync(join(root, 'saved'), join(root, main));
    await phone.untilSaid(`the ${word} edit`);
  }
  expect(cse.output()).not.toContain('restarting');

  const library = 'libs/onem2m-runtime/src/index.ts';
  const good = read(library);
  append(library, 'const = broken;');
  await cse.untilSaid('the last good version keeps running');
  expect(cse.output()).toContain(library);
  expect(await textAt(csePort, '/health')).toContain('"ok"');

  mkdirSync(join(root, 'libs/onem2m-runtime/src/added'));
  write('libs/onem2m-runtime/src/added/file.ts', "throw new Error('a crash');");
  write(library, `${good}import './added/file.js';`);
  await cse.untilSaid('it starts again after the next edit');
  write('libs/onem2m-runtime/src/added/file.ts', "console.log('a mended library');");
  await Promise.all([cse, phone].map((each) => each.untilSaid('a mended library')));
  await expect.poll(() => textAt(csePort, '/health')).toContain('"ok"');

  await cse.stop();
  expect(await isFree(csePort)).toBe(true);
});

test('a compile error at the start is waited out, and a wrong flag ends the loop', async () => {
  const { root, read, write, append } = copyOfWorkspace();
  const main = 'apps/in-cse/src/main.ts';
  const good = read(main);
  append(main, "import './absent.js';");
  const broken = serve(root, 'in-cse', '--port', 0);
  await broken.untilSaid('waiting for an edit');
  write(main, good);
  await broken.untilSaid('listening');

  const misused = serve(root, 'in-cse', '--prot', 1);
  expect(await misused.ended).toEqual([1, null]);
  expect(misused.output()).toContain('--prot');
});

test('a working folder that is named through a link builds, and loses only what is stale', async () => {
  const { root, write } = copyOfWorkspace();
  const link = join(root, 'link');
  symlinkSync(root, link, 'junction');
  mkdirSync(join(root, 'dist'));
  write('dist/stale.js', '');
  // On Windows the working folder keeps the junction's name.
  write('junction.cjs', `process.cwd = () => ${JSON.stringify(link)};`);
  await promisify(execFile)(process.execPath, ['-r', './junction.cjs', 'tools/build/compile.mjs'], { cwd: link });
  const built = ['apps/in-cse/src/main.js', 'apps/smartphone-ae/web/index.html', 'stale.js'];
  expect(built.map((file) => existsSync(join(root, 'dist', file)))).toEqual([true, true, false]);
});
