// What a source file imports, as TypeScript resolves it.
import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import ts from 'typescript';

const workspace = resolve(import.meta.dirname, '../../..');
const { paths } = JSON.parse(readFileSync(resolve(workspace, 'tsconfig.base.json'), 'utf8')).compilerOptions;
const options = { moduleResolution: ts.ModuleResolutionKind.Bundler, allowJs: true, paths, pathsBasePath: workspace };

/** With verbatimModuleSyntax, `import { type A }` still loads the module; only `import type` does not. */
function importIn(node) {
  if (ts.isImportDeclaration(node))
    return [node.moduleSpecifier, ts.isTypeOnlyImportDeclaration(node.importClause ?? node)];
  if (ts.isExportDeclaration(node)) return [node.moduleSpecifier, node.isTypeOnly];
  if (ts.isImportTypeNode(node)) return [node.argument.literal, true];
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
    return [node.arguments[0], false];
  return [];
}

function fileOf(specifier, importer) {
  // TypeScript would answer with the declaration file beside a script.
  if (/^\..*\.mjs$/.test(specifier)) return resolve(dirname(importer), specifier);
  if (!/^(\.|#|onem2m-kit\/)/.test(specifier)) return undefined;
  const found = ts.resolveModuleName(specifier, importer, options, ts.sys).resolvedModule;
  return found && resolve(found.resolvedFileName);
}

/** Each import of a file of this workspace: that file, whether only types come from it, and where the import stands. */
export function importsIn(importer, text) {
  const source = ts.createSourceFile(importer, text, ts.ScriptTarget.Latest);
  const found = [];
  const visit = (node) => {
    const [specifier, isTypeOnly] = importIn(node);
    const file = specifier && ts.isStringLiteralLike(specifier) && fileOf(specifier.text, importer);
    if (file) found.push({ file, isTypeOnly, position: specifier.getStart(source) });
    ts.forEachChild(node, visit);
  };
  visit(source);
  return found;
}

const known = new Map();

/** The files that one on disk loads when it runs. An editor's ESLint lives long, so the cache follows changes. */
export function loadedBy(file) {
  const modified = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (modified === undefined) return [];
  if (known.get(file)?.modified !== modified) {
    const loaded = importsIn(file, readFileSync(file, 'utf8')).filter(({ isTypeOnly }) => !isTypeOnly);
    known.set(file, { modified, files: loaded.map((each) => each.file) });
  }
  return known.get(file).files;
}
