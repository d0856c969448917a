// node serve.mjs PROJECT[,PROJECT...] PROGRAM [FLAG...] is the edit loop: it compiles the projects and those that they
// import, runs the program in the working folder, and does both again after each edit to any of them.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, realpathSync, watch } from 'node:fs';
import { join } from 'node:path';
import { clearTimeout, setTimeout } from 'node:timers';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { compile, isScratch, projectsIn } from './compile.mjs';

/** An editor may write a file in several steps, and a formatter several files. */
const SETTLE_MS = 80;
/** How long a restart waits for a clean stop. The stores lose nothing when they are killed. */
const RESTART_GRACE_MS = 1000;
/** What counts as an edit in a project's own folder, where the program may also keep its data. */
const PROJECT_FILES = ['src', 'web', 'app.json', 'cse.json', 'start.mjs'];

const root = realpathSync.native(fileURLToPath(new URL('../..', import.meta.url)));
const [served, program, ...flags] = process.argv.slice(2);
const say = (text) => console.error(`serve: ${text}`);
if (!program) {
  say('name the project and its program, as in: serve.mjs apps/in-cse dist/apps/in-cse/src/main.js');
  process.exit(1);
}

function projectsOf(files) {
  return projectsIn(root).filter((project) => project === '.' || files.some((file) => file.startsWith(`${project}/`)));
}

/** Resolves with the projects that the program is made of. Following the imports also finds those that lead nowhere. */
async function compileServed() {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: served.split(',').map((project) => join(project, 'src/main.ts')),
    ...{ bundle: true, packages: 'external', platform: 'node', format: 'esm', logLevel: 'error' },
    ...{ outdir: 'dist', write: false, metafile: true },
  });
  const sources = Object.keys(metafile.inputs);
  const { pageSources } = await compile(root, projectsOf(sources));
  return projectsOf([...sources, ...pageSources]);
}

let watchers = [];

/** One watcher for each folder: Node's recursive one loses a file on Linux when an editor saves it by renaming. */
function watchProjects(onEdit) {
  const previous = watchers;
  watchers = [];
  const add = (project, folder, counts) => {
    try {
      const watcher = watch(folder, (_, name) => name && counts(name) && onEdit(project));
      watchers.push(watcher.on('error', () => onEdit(project)));
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        if (entry.isDirectory() && counts(entry.name)) add(project, join(folder, entry.name), (n) => !isScratch(n));
      }
    } catch (error) {
      if (error.code !== 'ENOENT') say(`edits in ${folder} will go unseen (${error.message})`);
    }
  };
  for (const project of projectsIn(root)) add(project, join(root, project), (name) => PROJECT_FILES.includes(name));
  for (const watcher of previous) watcher.close();
}

let child;
let isEdited = false;

function start() {
  // Through the IPC channel the program ends even when this process is killed.
  const started = fork(program, flags, { env: { ONEM2M_CONSOLE: 'true', ...process.env } });
  child = started.once('exit', (code, signal) => {
    if (child !== started) return;
    child = undefined;
    // Before any edit the cause is a flag or a port, which no edit will mend.
    if (!isEdited) process.exit(code ?? 1);
    say(`the program ended with ${signal ?? `code ${code}`}; it starts again after the next edit`);
  });
}

async function stop(graceMs) {
  const stopping = child;
  child = undefined;
  if (!stopping?.kill()) return;
  const timer = graceMs && setTimeout(() => stopping.kill('SIGKILL'), graceMs);
  await once(stopping, 'exit');
  clearTimeout(timer);
}

/** Undefined while a compile runs or after it failed, when an edit anywhere may matter. */
let used;
let isEnding = false;
let turn = Promise.resolve();
let settling;

async function rebuild() {
  watchProjects(onEdit);
  used = undefined;
  try {
    used = await compileServed();
  } catch (error) {
    // esbuild has shown its own errors.
    if (!error.errors) console.error(error.message);
    return say(`compiling failed; ${child ? 'the last good version keeps running' : 'waiting for an edit'}`);
  }
  if (isEdited) say('restarting');
  await stop(RESTART_GRACE_MS);
  if (!isEnding) start();
}

function onEdit(project) {
  if (used && !used.includes(project)) return;
  isEdited = true;
  clearTimeout(settling);
  settling = setTimeout(() => (turn = turn.then(rebuild)), SETTLE_MS);
}

async function end() {
  if (isEnding) return;
  isEnding = true;
  await Promise.all([stop(), turn]);
  process.exit(0);
}

for (const event of ['SIGINT', 'SIGTERM', 'SIGHUP', 'disconnect']) process.on(event, end);
turn = rebuild();
