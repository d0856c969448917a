// node typecheck.mjs PROJECT reports the type errors in that project's own files.
// Scripts and tests have no types, so in a project without src/ it checks that every name and import exists.
import { existsSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import ts from 'typescript';

/** TypeScript's codes for a name, module or export that it cannot find. */
const NOT_FOUND = [2304, 2305, 2307, 2459, 2552, 2724];

const project = process.argv[2];
const isOwn = (file) => resolve(file).startsWith(resolve(project) + sep);
const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: ({ messageText }) => fail(messageText) };
const configOf = (file, overrides) => ts.getParsedCommandLineOfConfigFile(file, { noEmit: true, ...overrides }, host);

function fail(text) {
  console.error(text);
  process.exit(1);
}

function check(files, options, counts = () => true) {
  const own = files.filter(isOwn);
  if (own.length === 0) return [];
  // A script says best what it exports, so a declaration file beside it is passed over.
  const fileExists = (file) => ts.sys.fileExists(file) && !(isOwn(file) && file.endsWith('.d.mts'));
  const roots = [...own, ...files.filter((file) => file.endsWith('.d.ts'))];
  const program = ts.createProgram(roots, options, { ...ts.createCompilerHost(options), fileExists });
  return own
    .map((file) => program.getSourceFile(file))
    .flatMap((file) => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file).filter(counts),
    ]);
}

function checkSources() {
  return ['tsconfig.json', 'tsconfig.web.json']
    .map((file) => configOf(file))
    .flatMap(({ fileNames, options }) => check(fileNames, options));
}

function checkScripts() {
  const files = ts.sys.readDirectory(project, ['.ts', '.mjs'], undefined, project === '.' ? ['*'] : undefined);
  const { options } = configOf('tsconfig.web.json', { allowJs: true, checkJs: true, strict: false });
  return check(files, options, ({ code }) => NOT_FOUND.includes(code));
}

if (!existsSync(join(project ?? '', 'project.json')) || !project) fail("name a project's folder, such as apps/in-cse");
const errors = existsSync(join(project, 'src')) ? checkSources() : checkScripts();
const names = { getCanonicalFileName: (name) => name, getCurrentDirectory: process.cwd, getNewLine: () => '\n' };
if (errors.length > 0) fail(ts.formatDiagnostics(errors, names));
