// npm's `prepare`: builds the package, with its types, for `npm pack` and for an install from git.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';

// npm also runs this for `npx onem2m` in a clone, which must stay quick and print only its own output.
const isRunOnly = process.env.npm_command === 'exec' && existsSync('dist/tools/cli/src/main.js');

if (!isRunOnly) {
  const node = (...args) => execFileSync(process.execPath, args, { stdio: ['ignore', process.stderr, 'inherit'] });
  node('tools/build/compile.mjs');
  node(createRequire(import.meta.url).resolve('typescript/bin/tsc'), '-p', 'tsconfig.json', '--noCheck');
}
