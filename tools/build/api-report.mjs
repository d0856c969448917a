// Writes api-report.txt: every export of the public entry points, and every type of ours that one leads to.
// Writes the same with its comments into docs/api/, as the reference for users.
//   --check  write nothing, and fail if a file is stale
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';
import { referencePages } from './api-reference.mjs';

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

/** The symbols of this package that a symbol's declaration names. */
function usedBy(symbol) {
  const used = new Set();
  const visit = (node) => {
    const named = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (named && statementsOf(original(named)).length > 0) used.add(original(named));
    ts.forEachChild(node, visit);
  };
  statementsOf(symbol).forEach(visit);
  return [...used];
}

const reached = new Set();
function reach(symbol) {
  if (reached.has(symbol)) return;
  reached.add(symbol);
  usedBy(symbol).forEach(reach);
}

function textOf(symbol) {
  const print = (node) => printer.printNode(ts.EmitHint.Unspecified, node, node.parent);
  return statementsOf(symbol)
    .map((node) => print(node).replace(/^(export )?(declare )?/, ''))
    .join('\n');
}

const lines = ['The public API. `npm run api` writes this file; review a change to it as a promise to users.'];
const shown = new Set();
const exportsByEntry = new Map();
for (const [path, file] of entries) {
  lines.push('', `==== ${manifest.name}${path.slice(1)}`);
  const members = [];
  exportsByEntry.set(path.slice(2), members);
  const module = checker.getSymbolAtLocation(program.getSourceFile(declarationOf(file)));
  for (const exported of checker.getExportsOfModule(module).sort(byName)) {
    const symbol = original(exported);
    const typeOnly = exported.declarations?.some(ts.isTypeOnlyExportDeclaration);
    if (!textOf(symbol)) throw new Error(`the export ${exported.name} of ${path} has no declaration`);
    const text = shown.has(symbol) ? `${symbol.name}, as above` : textOf(symbol);
    lines.push('', `export ${exported.name}${typeOnly ? ' (type only)' : ''}: ${text}`);
    shown.add(symbol);
    members.push({ name: exported.name, symbol });
    reach(symbol);
  }
}
lines.push('', '==== Not exported, but part of the types above');
const supporting = [...reached].filter((each) => !shown.has(each)).sort(byName);
for (const symbol of supporting) lines.push('', textOf(symbol));

const outputs = [
  [REPORT, `${lines.join('\n')}\n`],
  ...referencePages({
    packageName: manifest.name,
    exported: exportsByEntry,
    supporting,
    checker,
    statementsOf,
    usedBy,
  }),
];
for (const [file, text] of outputs) {
  if (!process.argv.includes('--check')) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  } else if (!existsSync(file) || readFileSync(file, 'utf8').replaceAll('\r\n', '\n') !== text) {
    console.error(
      `${file} is stale: the public API or its comments have changed. Run "npm run api" and review the difference.`,
    );
    process.exitCode = 1;
  }
}
