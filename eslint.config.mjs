import { existsSync, readdirSync, readFileSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';
import { cseLayers } from './tools/workspace/lint/cse-layers.mjs';
import { layers } from './tools/workspace/lint/layers.mjs';
import { noCycle } from './tools/workspace/lint/no-cycle.mjs';

const core = ['onem2m-kit/core', '#core', '#core/portable'];

/** Imports point one way. The keys are the Nx tags in each project.json. */
const mayImport = {
  core: [],
  runtime: core,
  ae: [...core, '#runtime'],
  store: [...core, '#runtime'],
  cse: [...core, '#runtime', '#store', '#console'],
  console: core,
  home: [...core, '#runtime', 'onem2m-kit/ae'],
  // An app is a template, so it uses the public entry points alone.
  app: ['onem2m-kit/core', 'onem2m-kit/ae', 'onem2m-kit/client', 'onem2m-kit/cse', 'onem2m-kit/home-lighting'],
  tool: ['onem2m-kit/.*', '#[a-z]+', '#console/web'],
};

const projects = ['apps', 'libs', 'tools']
  .flatMap((group) => readdirSync(group).map((name) => `${group}/${name}`))
  .filter((root) => existsSync(`${root}/src`));

function boundary(root) {
  const [tag] = JSON.parse(readFileSync(`${root}/project.json`, 'utf8')).tags;
  const others = projects.filter((other) => other !== root).map((other) => other.split('/')[1]);
  const patterns = [
    { regex: `^(?!(${mayImport[tag].join('|')})$)(onem2m-kit|#)`, message: `Not open to a project tagged ${tag}.` },
    { regex: `^\\..*/(${others.join('|')})/(src|web)/`, message: "Use the other project's entry point." },
    ...(tag === 'core' ? [{ regex: '^node:', message: 'The core does no I/O.' }] : []),
  ];
  return { files: [`${root}/{src,web}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

/** Tests reach another project through an alias of tsconfig.base.json. */
const testBoundary = {
  files: ['{apps,libs,tools}/*/test/**', 'e2e/**/*.ts'],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: '^(\\.\\./)+(apps|libs|tools|e2e|onem2m-[a-z]+)/',
            message: 'Use an alias, such as #testing/ports.js.',
          },
        ],
      },
    ],
  },
};

const unusedVariables = ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }];

export default defineConfig(
  { ignores: ['dist', '.nx', 'data', 'test-results'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ['**/*.mjs'],
    languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly', fetch: 'readonly' } },
  },
  { rules: { '@typescript-eslint/no-unused-vars': unusedVariables } },
  { files: ['**/test/**', 'e2e/**', 'tools/testing/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  {
    files: ['{apps,libs,tools}/*/{src,web}/**/*.{ts,tsx}'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: ['tsconfig.json', 'tsconfig.web.json'] } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      '@typescript-eslint/no-unused-vars': unusedVariables,
    },
  },
  { plugins: { workspace: { rules: { 'no-cycle': noCycle, layers } } }, rules: { 'workspace/no-cycle': 'error' } },
  { files: [`${cseLayers.root}/**`], rules: { 'workspace/layers': ['error', cseLayers] } },
  projects.map(boundary),
  testBoundary,
);
