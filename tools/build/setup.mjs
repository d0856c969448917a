// Makes a fresh clone ready, and does nothing when it already is. Uses Node's own modules only.
//   --sqlite   also build better-sqlite3, which the demo does without
//   --browser  also find or install Chromium
//   --servers  also find or install PostgreSQL, Mosquitto, libcoap's client and wrk
import { spawnSync } from 'node:child_process';
import { missingPackages } from './lockfile.mjs';
import { install } from './npm.mjs';
import {
  findChromium,
  findCoapClient,
  findMosquitto,
  findPostgres,
  findProgram,
  installPackages,
  succeeds,
} from './system.mjs';

function run(command, ...args) {
  return succeeds(command, args, { stdio: 'inherit', shell: process.platform === 'win32' });
}

function fail(message) {
  console.error(`onem2m-kit: ${message}`);
  process.exit(1);
}

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) fail(`Node ${process.versions.node} is too old; use 20.19 or later`);

const wants = (flag) => process.argv.includes(flag);

const missing = () => missingPackages(wants('--sqlite') ? ['better-sqlite3'] : []);
if (missing().length > 0) {
  const failure = await install(
    ['ci', '--ignore-scripts', '--include=dev', '--include=optional', '--no-audit'],
    missing,
  );
  if (failure) fail(failure);
}

/** Resolves with what went wrong, if anything. */
async function buildSqlite() {
  const works = () => spawnSync(process.execPath, ['-e', "require('better-sqlite3')(':memory:')"]).status === 0;
  if (!wants('--sqlite') || works()) return undefined;
  console.log('Setting up better-sqlite3; without a prebuilt binary this compiles for a few minutes');
  if ((await run('npm', 'rebuild', 'better-sqlite3')) && works()) return undefined;
  return 'better-sqlite3 did not build; install python3, make and a C++ compiler, or use --store NAME.json';
}

/** By Debian package. */
const servers = {
  postgresql: findPostgres,
  mosquitto: findMosquitto,
  'mosquitto-clients': () => findProgram(['mosquitto_pub']),
  'libcoap3-bin': findCoapClient,
  wrk: () => findProgram(['wrk']),
};

/** Resolves with what went wrong, if anything. */
async function installPrograms() {
  const missingServers = () => (wants('--servers') ? Object.keys(servers).filter((name) => !servers[name]()) : []);
  const lacksBrowser = () => wants('--browser') && !findChromium();
  const packages = [...missingServers(), ...(lacksBrowser() ? ['chromium'] : [])];
  if (packages.length > 0) await installPackages(packages);
  const absent = missingServers();
  if (absent.length > 0) return `the tests need these Debian packages, or their like; install ${absent.join(' ')}`;
  if (!lacksBrowser() || (await run('npx', 'playwright', 'install', 'chromium'))) return undefined;
  return 'no browser for the tests; install Chromium, or set CHROMIUM_PATH to one';
}

const failures = (await Promise.all([buildSqlite(), installPrograms()])).filter(Boolean);
if (failures.length > 0) fail(failures.join('\nonem2m-kit: '));
