// Writes api-report.txt: every export of the public entry points, and every type of ours that one leads to.
//   --check  write nothing, and fail if the file is stale
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import ts from 'typescript';

const REPORT = 'api-report.txt';
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.entries(manifest.exports).filter(([, file]) => file.endsWith('.js'));
const declarationOf = (file) => resolve(file).replace(/\.js$/, '.d.ts');

/** The declarations as a build would write them, in memory, so that dist/ neither matters nor changes. */
function declarations() {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => process.exit(1) };
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile('tsconfig.json', { noCheck: true }, host);
  const files = new Map();
  const sources = fileNames.filter((file) => relative('.', file).startsWith('libs'));
  ts.createProgram(sources, options).emit(undefined, (file, text) => files.set(resolve(file), text));
  return files;
}

const files = declarations();
const options = { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, types: [] };
const disk = ts.createCompilerHost(options);
const program = ts.createProgram(
  entries.map(([, file]) => declarationOf(file)),
  options,
  {
    ...disk,
    directoryExists: undefined,
    fileExists: (file) => files.has(resolve(file)) || disk.fileExists(file),
    getSourceFile: (file, version) =>
      files.has(resolve(file))
        ? ts.createSourceFile(file, files.get(resolve(file)), version, true)
        : disk.getSourceFile(file, version),
  },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
const original = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const byName = (a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0);

/** The top-level statements of this package that declare a symbol. */
function statementsOf(symbol) {
  return (symbol.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => node.parent && ts.isSourceFile(node.parent) && files.has(resolve(node.parent.fileName)));
}

const reached = new Set();
function reach(symbol) {
  if (reached.has(symbol) || statementsOf(symbol).length === 0) return;
  reached.add(symbol);
  const visit = (node) => {
    const named = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (named) reach(original(named));
    ts.forEachChild(node, visit);
  };
  statementsOf(symbol).forEach(visit);
}

function textOf(symbol) {
  const print = (node) => printer.printNode(ts.EmitHint.Unspecified, node, node.parent);
  return statementsOf(symbol)
    .map((node) => print(node).replace(/^(export )?(declare )?/, ''))
    .join('\n');
}

const lines = ['The public API. `npm run api` writes this file; review a change to it as a promise to users.'];
const shown = new Set();
for (const [path, file] of entries) {
  lines.push('', `==== ${manifest.name}${path.slice(1)}`);
  const module = checker.getSymbolAtLocation(program.getSourceFile(declarationOf(file)));
  for (const exported of checker.getExportsOfModule(module).sort(byName)) {
    const symbol = original(exported);
    const typeOnly = exported.declarations?.some(ts.isTypeOnlyExportDeclaration);
    if (!textOf(symbol)) throw new Error(`the export ${exported.name} of ${path} has no declaration`);
    const text = shown.has(symbol) ? `${symbol.name}, as above` : textOf(symbol);
    lines.push('', `export ${exported.name}${typeOnly ? ' (type only)' : ''}: ${text}`);
    shown.add(symbol);
    reach(symbol);
  }
}
lines.push('', '==== Not exported, but part of the types above');
for (const symbol of [...reached].filter((each) => !shown.has(each)).sort(byName)) lines.push('', textOf(symbol));
const report = `${lines.join('\n')}\n`;

if (!process.argv.includes('--check')) writeFileSync(REPORT, report);
else if (!existsSync(REPORT) || readFileSync(REPORT, 'utf8').replaceAll('\r\n', '\n') !== report) {
  console.error(`${REPORT} is stale: the public API has changed. Run "npm run api" and review the difference.`);
  process.exitCode = 1;
}
