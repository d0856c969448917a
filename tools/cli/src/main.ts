#!/usr/bin/env node
import { createRequire } from 'node:module';
import { subcommands } from './commands.js';

function usage(): string {
  const width = Math.max(...[...subcommands.keys()].map((name) => name.length));
  return [
    'Usage: onem2m <command> [flags]',
    '',
    'Commands:',
    ...[...subcommands].map(([name, { description }]) => `  ${name.padEnd(width)}  ${description}`),
    '',
    'Flags:',
    `  ${'-h, --help'.padEnd(width)}  Show this text; after a command, show its flags`,
    `  ${'-v, --version'.padEnd(width)}  Show the version`,
  ].join('\n');
}

// `onem2m help demo` is `onem2m demo --help`.
const words = process.argv.slice(2);
const [name = '--help', ...rest] = words[0] === 'help' ? [...words.slice(1), '--help'] : words;
const subcommand = subcommands.get(name);

if (subcommand) {
  process.argv.splice(2, Infinity, ...rest);
  await subcommand.run();
} else if (name === '--help' || name === '-h') {
  console.log(usage());
} else if (name === '--version' || name === '-v' || name === '-V') {
  console.log((createRequire(import.meta.url)('onem2m-kit/package.json') as { version: string }).version);
} else {
  console.error(`onem2m: unknown command ${JSON.stringify(name)}; use ${[...subcommands.keys()].join(', ')}`);
  process.exitCode = 1;
}
