/** The files of a new application, for `onem2m new` and `nx g` alike. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { quote } from '#core';
import { checkName, nameFor, portFor } from './identity.js';
import { manifest, pack, root, TARBALL } from './package.js';

/** By path, with forward slashes. */
export type Files = Map<string, string | Buffer>;

const IN_CSE = 'http://127.0.0.1:8080';
const MN_CSE = 'http://127.0.0.1:8081';

/** `app` is the application whose sources are copied, as they are at this moment. */
const KINDS = new Map<string, { readonly app?: string; readonly cse: string }>([
  ['light', { app: 'light-ae1', cse: MN_CSE }],
  ['gateway', { app: 'gateway-ae', cse: IN_CSE }],
  ['phone', { app: 'smartphone-ae', cse: IN_CSE }],
  ['sensor', { cse: MN_CSE }],
  ['dimmer', { cse: MN_CSE }],
]);

export interface Wish {
  readonly kind: string;
  /** The last part of the project's path. */
  readonly folder: string;
  readonly name?: string;
  readonly port?: number;
  readonly cse?: string;
}

const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

function filesIn(folder: string, prefix = ''): [string, Buffer][] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .map((file) => [prefix + relative(folder, file).replaceAll('\\', '/'), readFileSync(file)]);
}

/** A home has one gateway application, so a second one brings an MN-CSE, and is a second home. */
function settingsFiles(kind: string, name: string, port: number, cse: string): [string, string][] {
  if (kind !== 'gateway') return [['app.json', json({ name, port, cse })]];
  const identity = { 'cse-id': `/${name}-cse`, 'cse-name': `${name}_home` };
  return [
    ['app.json', json({ name, cse: `http://127.0.0.1:${port}` })],
    ['cse.json', json({ ...identity, port, registrar: cse, installer: `C${name}`, store: 'data/cse.json' })],
  ];
}

/** `place` fills the templates' `{{words}}`; its `main` is the compiled program, seen from the project's folder. */
async function application(
  wish: Wish,
  place: Record<string, string> & { main: string },
): Promise<{ files: Files; name: string; program: string }> {
  const { kind, folder } = wish;
  const source = KINDS.get(kind);
  if (!source) throw new Error(`there is no template ${quote(kind)}; use ${[...KINDS.keys()].join(', ')}`);
  const name = checkName(wish.name ?? nameFor(folder));
  const port = wish.port ?? (await portFor(name));
  const words: Record<string, string> = { ...place, name, port: String(port) };
  const fill = ([path, content]: [string, Buffer]): [string, string] => [
    path,
    content.toString().replace(/\{\{(\w+)\}\}/g, (whole, word: string) => words[word] ?? whole),
  ];
  const { app } = source;
  const files: Files = new Map<string, string | Buffer>([
    ...(app ? ['src', 'web'].flatMap((part) => filesIn(join(root, 'apps', app, part), `${part}/`)) : []),
    ...['common', kind].flatMap((template) => filesIn(join(root, 'tools/cli/templates', template))).map(fill),
    ...settingsFiles(kind, name, port, wish.cse ?? source.cse),
    ['.gitignore', 'node_modules\ndist\ndata\n'],
  ]);
  return { files, name, program: kind === 'gateway' ? 'start.mjs' : `${place.main} --config app.json` };
}

/** A project outside the repository gets copies of these, at the same paths. */
const COMPILE = 'tools/build/compile.mjs';
const SERVE = 'tools/build/serve.mjs';
const TEST = 'node --test test/app.test.mjs';

/** The packages that the sources import, at the versions that this package uses. */
function importedPackages(files: Files): Record<string, string> {
  const code = [...files].flatMap(([path, content]) => (/\.tsx?$/.test(path) ? content.toString() : [])).join('\n');
  const versions = Object.entries({ ...manifest.devDependencies, ...manifest.dependencies });
  return Object.fromEntries(
    versions.filter(([name]) => [`'${name}'`, `'${name}/`].some((end) => code.includes(`from ${end}`))),
  );
}

export async function standaloneProject(wish: Wish): Promise<Files> {
  const { files, name, program } = await application(wish, {
    main: 'dist/src/main.js',
    install: 'npm install\n',
    start: 'npm start',
    serve: 'npm run serve',
    test: 'npm test',
    kit: `\n\nThis project depends on its own copy of the package, \`vendor/${TARBALL}\`; keep that file with it. \`npm run check\` checks the types.`,
  });
  const { esbuild, typescript } = manifest.devDependencies;
  const project = {
    name: name.toLowerCase(),
    private: true,
    type: 'module',
    engines: manifest.engines,
    scripts: {
      build: `node ${COMPILE}`,
      start: `node ${COMPILE} && node ${program}`,
      serve: `node ${SERVE} . ${program}`,
      test: `node ${COMPILE} && ${TEST}`,
      check: 'tsc',
    },
    dependencies: { ...importedPackages(files), [manifest.name]: `file:vendor/${TARBALL}` },
    devDependencies: { esbuild, typescript },
  };
  const hasPage = [...files.keys()].some((path) => path.startsWith('web/'));
  const compilerOptions = {
    ...{ target: 'es2023', module: 'nodenext', types: ['node'], strict: true, noEmit: true, skipLibCheck: true },
    // Any project may get a page later.
    lib: ['es2024', 'dom'],
    ...(hasPage && { jsx: 'react-jsx', jsxImportSource: 'preact' }),
  };
  return files
    .set('package.json', json(project))
    .set('tsconfig.json', json({ compilerOptions, include: ['src', 'web'] }))
    .set(COMPILE, readFileSync(join(root, COMPILE)))
    .set(SERVE, readFileSync(join(root, SERVE)))
    .set(`vendor/${TARBALL}`, await pack());
}

/** For the folder `apps/<folder>`. */
export async function monorepoProject(wish: Wish): Promise<Files> {
  const { folder } = wish;
  if (!/^[A-Za-z0-9][\w-]*$/.test(folder))
    throw new Error(`${quote(folder)} is no project name; use one like porch-light`);
  const { files, program } = await application(wish, {
    main: `../../dist/apps/${folder}/src/main.js`,
    install: '',
    start: `npx nx serve ${folder}`,
    serve: `npx nx serve ${folder}`,
    test: `npx nx test ${folder}`,
    kit: '',
  });
  const cwd = '{projectRoot}';
  // A gateway's start.mjs runs its MN-CSE through the `onem2m` command.
  const served = [`apps/${folder}`, ...(wish.kind === 'gateway' ? ['apps/mn-cse', 'tools/cli'] : [])].join(',');
  const targets = {
    serve: { command: `node ../../${SERVE} ${served} ${program}`, options: { cwd } },
    test: { command: TEST, options: { cwd } },
  };
  // Its test runs the demo's applications through that command too.
  const project = { name: folder, projectType: 'application', tags: ['app'], implicitDependencies: ['cli'], targets };
  return files.set('project.json', json(project));
}
