// Makes a fresh clone ready, and does nothing when it already is. Uses Node's own modules only.
//   --sqlite   also build better-sqlite3, which the demo does without
//   --browser  also find or install Chromium
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { findChromium, installPackages } from './system.mjs';

function run(command, ...args) {
  return spawnSync(command, args, { stdio: 'inherit', shell: process.platform === 'win32' }).status === 0;
}

function fail(message) {
  console.error(`onem2m-kit: ${message}`);
  process.exit(1);
}

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) fail(`Node ${process.versions.node} is too old; use 20.19 or later`);

function isInstalled() {
  const packagesIn = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).packages : {});
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

if (!isInstalled()) {
  if (!run('npm', 'ci', '--ignore-scripts', '--include=dev')) fail('npm ci failed; its output above has the cause');
}

if (process.argv.includes('--sqlite')) {
  const works = () => spawnSync(process.execPath, ['-e', "require('better-sqlite3')(':memory:')"]).status === 0;
  if (!works()) {
    console.log('Setting up better-sqlite3; without a prebuilt binary this compiles for a few minutes');
    if (!run('npm', 'rebuild', 'better-sqlite3') || !works()) {
      fail('better-sqlite3 did not build; install python3, make and a C++ compiler, or use --store NAME.json');
    }
  }
}

if (process.argv.includes('--browser') && !findChromium()) {
  if (!installPackages(['chromium']) && !run('npx', 'playwright', 'install', 'chromium')) {
    fail('no browser for the tests; install Chromium, or set CHROMIUM_PATH to one');
  }
}
