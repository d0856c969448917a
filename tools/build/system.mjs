// Finds and installs the programs that the tests need from the operating system.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findZigbee2mqtt } from './zigbee2mqtt.mjs';

export { findZigbee2mqtt };

const isWindows = () => process.platform === 'win32';
const inProgramFiles = (folder) => join(process.env.ProgramFiles ?? 'C:\\Program Files', folder);

export function findProgram(names, extraFolders = []) {
  const folders = [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), ...extraFolders];
  const files = names.map((name) => (isWindows() ? `${name}.exe` : name));
  return files.flatMap((file) => folders.map((folder) => join(folder, file))).find((path) => existsSync(path));
}

/** Undefined leaves the choice to Playwright, which then uses its own download. */
export function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome', 'chrome', 'Google Chrome'];
  const folders = ['/Applications/Google Chrome.app/Contents/MacOS', inProgramFiles('Google/Chrome/Application')];
  return process.env.CHROMIUM_PATH || findProgram(names, folders);
}

async function hasBrowser() {
  return Boolean(findChromium()) || existsSync((await import('@playwright/test')).chromium.executablePath());
}

/** The folder of the PostgreSQL server's programs, which Debian, Homebrew and Windows keep off the PATH. */
export function findPostgres() {
  if (process.env.POSTGRES_BIN) return process.env.POSTGRES_BIN;
  const newestFirst = (a, b) => b.localeCompare(a, 'en', { numeric: true });
  const folders = ['/usr/lib/postgresql', '/opt/homebrew/opt', '/usr/local/opt', inProgramFiles('PostgreSQL')]
    .filter((root) => existsSync(root))
    .flatMap((root) =>
      readdirSync(root)
        .sort(newestFirst)
        .map((version) => join(root, version, 'bin')),
    );
  const initdb = findProgram(['initdb'], folders);
  return initdb && dirname(realpathSync(initdb));
}

/** The broker, or one of its tools. */
export function findMosquitto(name = 'mosquitto') {
  return findProgram([name], ['/usr/sbin', '/usr/local/sbin', '/opt/homebrew/sbin', inProgramFiles('mosquitto')]);
}

export function findCoapClient() {
  return findProgram(['coap-client-notls', 'coap-client-openssl', 'coap-client-gnutls', 'coap-client']);
}

/** What tests may need. `linux`, `darwin` and `win32` name its package; without one, that system cannot have it. */
const NEEDS = {
  postgresql: { find: findPostgres, linux: 'postgresql', darwin: 'postgresql@17', win32: 'postgresql17' },
  mosquitto: {
    find: () => findMosquitto() && findMosquitto('mosquitto_pub'),
    linux: 'mosquitto mosquitto-clients',
    darwin: 'mosquitto',
    win32: 'mosquitto',
  },
  libcoap: { find: findCoapClient, linux: 'libcoap3-bin', darwin: 'libcoap' },
  wrk: { find: () => findProgram(['wrk']), linux: 'wrk', darwin: 'wrk' },
  curl: { find: () => findProgram(['curl']), linux: 'curl', darwin: 'curl', win32: 'curl' },
};
const INSTALLERS = { linux: 'apt-get install', darwin: 'brew install', win32: 'choco install' };

export const SERVERS = [...Object.keys(NEEDS), 'zigbee2mqtt'];

/** `TESTS_WITHOUT=postgresql,chromium` neither installs nor uses these. */
export const isDeclined = (name) => (process.env.TESTS_WITHOUT ?? '').split(',').includes(name);
const declined = (name) => ({ reason: `TESTS_WITHOUT names ${name}`, curable: true });

/** Why tests that need this cannot run here, if they cannot. `curable` means that an install would help. */
export function lackOf(name) {
  if (name === 'posix')
    return isWindows() ? { reason: "needs POSIX's shell, signals or file modes", curable: false } : undefined;
  if (name === 'linux')
    return process.platform === 'linux' ? undefined : { reason: 'needs /proc or prlimit of Linux', curable: false };
  if (name === 'mounts') {
    // The mount is the child's alone, and ends with it.
    const { status } = spawnSync('unshare', ['-rm', 'mount', '-t', 'tmpfs', 'tmpfs', '/tmp']);
    return status === 0
      ? undefined
      : { reason: "needs Linux's user namespaces, to mount a small disk", curable: false };
  }
  if (isDeclined(name)) return declined(name);
  if (name === 'zigbee2mqtt') {
    const reason = 'zigbee2mqtt is not installed (node tools/build/setup.mjs --servers)';
    return findZigbee2mqtt() ? undefined : { reason, curable: true };
  }
  if (NEEDS[name].find()) return undefined;
  const packages = NEEDS[name][process.platform];
  if (!packages) return { reason: `${name} has no package for this system`, curable: false };
  return { reason: `${name} is not installed (${INSTALLERS[process.platform]} ${packages})`, curable: true };
}

export async function lackOfBrowser() {
  if (isDeclined('chromium')) return declined('chromium');
  if (await hasBrowser()) return undefined;
  return { reason: 'chromium is not installed (install it or Chrome, or set CHROMIUM_PATH)', curable: true };
}

/** In CI a test is never left out for lack of something that could have been installed. */
export function isForbidden(lack) {
  return lack.curable && !['', '0', 'false'].includes(process.env.CI ?? '');
}

/** Resolves with whether the command succeeded. */
export function succeeds(command, args, options) {
  return new Promise((resolve) => {
    spawn(command, args, options)
      .on('error', () => resolve(false))
      .on('close', (code) => resolve(code === 0));
  });
}

const APT = ['apt-get', '-qq', '-y', '-o', 'Acquire::Retries=5', '-o', 'DPkg::Lock::Timeout=120'];

/** Installs these needs with apt, where there is one and it asks for no password. */
export async function installWithApt(names) {
  if (names.length === 0 || !findProgram(['apt-get'])) return;
  const packages = names.flatMap((name) => NEEDS[name]?.linux.split(' ') ?? name);
  const prefix = process.getuid?.() === 0 ? [] : ['sudo', '--non-interactive'];
  const apt = (...args) => {
    const [command, ...rest] = [...prefix, 'env', 'DEBIAN_FRONTEND=noninteractive', ...APT, ...args];
    return succeeds(command, rest, { stdio: ['ignore', 'ignore', 'inherit'] });
  };
  console.log(
    `onem2m-kit: about to install system packages for the tests with apt, as root: ${packages.join(' ')}\n` +
      `onem2m-kit: to leave them and their tests out, set TESTS_WITHOUT=${names.join(',')}`,
  );
  if (process.stdout.isTTY) {
    console.log('onem2m-kit: starting in 5 s; Ctrl-C stops it');
    await sleep(5000);
  }
  if (await apt('update')) await apt('install', '--no-install-recommends', ...packages);
}
