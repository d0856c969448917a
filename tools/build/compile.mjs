// Compiles every project into dist/, which mirrors the source tree:
//   src/**/*.ts  one module each, for Node
//   web/         a page: its main.ts(x) is bundled for the browser, other files are copied
// It serves a single application as well, run from the folder that holds its src/.
import { existsSync } from 'node:fs';
import { cp, mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import { build } from 'esbuild';

async function filesIn(folder) {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true }).catch(() => []);
  return entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
}

const projects = existsSync('src') ? ['.'] : [];
for (const group of ['apps', 'libs', 'tools']) {
  for (const name of await readdir(group).catch(() => [])) projects.push(join(group, name));
}
const sources = (await Promise.all(projects.map((project) => filesIn(join(project, 'src'))))).flat();
const pages = (await Promise.all(projects.map((project) => filesIn(join(project, 'web'))))).flat();
const isCode = (file) => /\.tsx?$/.test(file);
const common = { outdir: 'dist', outbase: '.', format: 'esm', write: false, logLevel: 'warning' };

const results = await Promise.all([
  build({ ...common, entryPoints: sources.filter(isCode), platform: 'node', target: 'node20' }),
  build({
    ...common,
    entryPoints: pages.filter((file) => /[\\/]main\.tsx?$/.test(file)),
    bundle: true,
    minify: true,
    jsx: 'automatic',
    jsxImportSource: 'preact',
    target: 'es2022',
  }),
]);

const written = new Set();
for (const { path, text } of results.flatMap((result) => result.outputFiles)) {
  written.add(path);
  // Apps started side by side share dist/, so an unchanged file is left alone.
  if ((await readFile(path, 'utf8').catch(() => undefined)) === text) continue;
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
}
for (const file of [...sources, ...pages].filter((file) => !isCode(file))) {
  written.add(resolve('dist', file));
  await cp(file, join('dist', file));
}
for (const file of await filesIn('dist')) {
  if (!written.has(resolve(file)) && !written.has(resolve(file).replace(/\.d\.ts$/, '.js'))) await rm(file);
}
console.log(`Compiled ${written.size} files into ${relative('.', 'dist')}/`);
