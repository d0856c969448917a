// An Nx plugin that gives each project its targets, from the folders that it has. A project.json may add or change any.
// How they are cached is in nx.json.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** An app that version 0.1.0 generated has a `serve` of its own, which only starts what is compiled. */
function needsCompiling(folder) {
  return JSON.parse(readFileSync(join(folder, 'project.json'), 'utf8')).targets?.serve?.options?.command !== undefined;
}

function targetsOf(project, workspace) {
  const has = (path) => existsSync(join(workspace, project, path));
  const tests = has('test') ? readdirSync(join(workspace, project, 'test'), { recursive: true }) : [];
  return {
    build: has('src') ? { command: `node tools/build/compile.mjs ${project}` } : { executor: 'nx:noop' },
    typecheck: { command: `node tools/workspace/typecheck.mjs ${project}` },
    lint: { command: `eslint ${project} --max-warnings 0 && prettier --check --log-level warn ${project}` },
    ...(tests.some((file) => file.endsWith('.test.ts')) && { test: { command: `vitest run ${project}/test/` } }),
    ...(project.startsWith('apps/') && {
      serve: {
        command: `node tools/build/serve.mjs ${project} dist/${project}/src/main.js`,
        continuous: true,
        ...(needsCompiling(join(workspace, project)) && { dependsOn: [{ projects: 'onem2m-kit', target: 'compile' }] }),
      },
    }),
  };
}

export const createNodes = [
  '{apps/*,libs/*,tools/*,e2e}/project.json',
  (files, _options, { workspaceRoot }) =>
    files.map((file) => [
      file,
      { projects: { [dirname(file)]: { targets: targetsOf(dirname(file), workspaceRoot) } } },
    ]),
];
