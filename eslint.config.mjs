import { readdirSync, readFileSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

const core = ['onem2m-kit/core', '#core'];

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
  app: ['onem2m-kit/core', 'onem2m-kit/ae', 'onem2m-kit/cse', 'onem2m-kit/home-lighting'],
  tool: ['onem2m-kit/.*', '#.*'],
};

const projects = ['apps', 'libs', 'tools']
  .flatMap((group) => readdirSync(group).map((name) => `${group}/${name}`))
  .filter((root) => root !== 'tools/build');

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
  projects.map(boundary),
);
