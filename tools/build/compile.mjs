// node compile.mjs [PROJECT...] compiles those projects, or all, into dist/, which mirrors the source tree:
//   src/**/*.ts  one module each, for Node
//   web/         a page: its main.ts(x) is bundled for the browser, other files are copied
// It serves a single application as well, run from the folder that holds its src/. So it imports no file beside it.
import { Buffer } from 'node:buffer';
import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const PARTIAL = '.partial';
const isCode = (file) => /\.tsx?$/.test(file);

/** Editors keep such files beside the one that is open, and remove them at any moment. */
export const isScratch = (name) => /^[.#]|~$|\.tmp\b|___$|^\d+$/.test(name);

/** The projects' folders, relative to the root. */
export function projectsIn(root) {
  const grouped = ['apps', 'libs', 'tools']
    .filter((group) => existsSync(join(root, group)))
    .flatMap((group) => readdirSync(join(root, group)).map((name) => `${group}/${name}`));
  return existsSync(join(root, 'src')) ? ['.', ...grouped] : grouped;
}

/** Relative to the root. */
async function filesIn(root, folders) {
  const list = (folder) => readdir(join(root, folder), { recursive: true, withFileTypes: true }).catch(() => []);
  return (await Promise.all(folders.map(list)))
    .flat()
    .filter((entry) => entry.isFile() && !isScratch(entry.name))
    .map((entry) => relative(root, join(entry.parentPath, entry.name)));
}

/** Apps served side by side share dist/, so none may see half a file, and an unchanged one is left alone. */
async function publish(path, content) {
  if (existsSync(path) && readFileSync(path).equals(content)) return;
  const partial = `${path}.${process.pid}${PARTIAL}`;
  await mkdir(dirname(path), { recursive: true });
  await writeFile(partial, content, { mode: content.toString('latin1', 0, 2) === '#!' ? 0o755 : 0o644 });
  for (let attempt = 1; ; attempt++) {
    try {
      return await rename(partial, path);
    } catch (error) {
      // Windows refuses while a reader or a virus scanner has the file open.
      if (attempt === 10 || !/^(EPERM|EBUSY|EACCES)$/.test(error.code)) throw error;
      await sleep(attempt * 20);
    }
  }
}

/** Resolves with the number of files, and the sources of the pages. After a compile error dist/ is as it was. */
export async function compile(folder, only) {
  // esbuild answers with real paths, and on Windows the working folder may be named through a junction.
  const root = realpathSync.native(folder);
  const projects = only ?? projectsIn(root);
  const parts = (name) => projects.map((project) => join(project, name));
  const [sources, pages] = await Promise.all([filesIn(root, parts('src')), filesIn(root, parts('web'))]);
  const common = { absWorkingDir: root, outdir: 'dist', outbase: '.', format: 'esm', write: false };

  const [modules, bundles] = await Promise.all([
    build({ ...common, entryPoints: sources.filter(isCode), platform: 'node', target: 'node20' }),
    build({
      ...common,
      entryPoints: pages.filter((file) => /[\\/]main\.tsx?$/.test(file)),
      bundle: true,
      minify: true,
      metafile: true,
      jsx: 'automatic',
      jsxImportSource: 'preact',
      target: 'es2022',
    }),
  ]);

  const outputs = new Map(
    [...modules.outputFiles, ...bundles.outputFiles].map(({ path, contents }) => [path, Buffer.from(contents)]),
  );
  for (const file of [...sources, ...pages].filter((file) => !isCode(file))) {
    outputs.set(join(root, 'dist', file), readFileSync(join(root, file)));
  }
  for (const [path, content] of outputs) await publish(path, content);
  for (const file of await filesIn(root, only?.map((project) => join('dist', project)) ?? ['dist'])) {
    const path = join(root, file);
    if (!outputs.has(path.replace(/\.d\.ts$/, '.js')) && !path.endsWith(PARTIAL)) await rm(path, { force: true });
  }
  return { count: outputs.size, pageSources: Object.keys(bundles.metafile.inputs) };
}

if (process.argv[1] && realpathSync(process.argv[1]) === realpathSync(fileURLToPath(import.meta.url))) {
  const named = process.argv.slice(2);
  try {
    const unknown = named.find((project) => !existsSync(join(project, 'src')));
    if (unknown) throw new Error(`${unknown} has no src/; name a project's folder, such as libs/onem2m-core`);
    const { count } = await compile(process.cwd(), named.length > 0 ? named : undefined);
    console.log(`Compiled ${count} files into dist/`);
  } catch (error) {
    // esbuild has shown its own errors.
    if (!error.errors) console.error(error.message);
    process.exitCode = 1;
  }
}
