// Makes a fresh clone ready, and does nothing when it already is. Uses Node's own modules only.
//   --browser  also find or install Chromium
//   --servers  also find or install PostgreSQL, Mosquitto, libcoap's client and wrk
import { missingPackages, packagesForOtherNodes } from './lockfile.mjs';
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

if (missingPackages().length > 0) {
  const failure = await install(
    ['ci', '--ignore-scripts', '--include=dev', '--include=optional', '--no-audit'],
    missingPackages,
  );
  if (failure) fail(failure);
}

const unusable = packagesForOtherNodes();
if (wants('--servers') && unusable.length > 0)
  fail(`the tests cannot run on Node ${process.versions.node}: ${unusable.join('; ')}`);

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

const failure = await installPrograms();
if (failure) fail(failure);
