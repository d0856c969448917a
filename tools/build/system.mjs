// Finds and installs the programs that the tests need from the operating system.
import { spawn } from 'node:child_process';
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

export function findProgram(names, extraFolders = []) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...extraFolders];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

/** Undefined leaves the choice to Playwright, which then uses its own download. */
export function findChromium() {
  return process.env.CHROMIUM_PATH || findProgram(['chromium', 'chromium-browser', 'google-chrome']);
}

/** The folder of the PostgreSQL server's programs, which Debian keeps off the PATH. */
export function findPostgres() {
  if (process.env.POSTGRES_BIN) return process.env.POSTGRES_BIN;
  const debian = '/usr/lib/postgresql';
  const versions = existsSync(debian) ? readdirSync(debian).sort((a, b) => Number(b) - Number(a)) : [];
  const initdb = findProgram(
    ['initdb'],
    versions.map((version) => join(debian, version, 'bin')),
  );
  return initdb && dirname(realpathSync(initdb));
}

export function findMosquitto() {
  return findProgram(['mosquitto'], ['/usr/sbin', '/usr/local/sbin', '/opt/homebrew/sbin']);
}

export function findCoapClient() {
  return findProgram(['coap-client-notls', 'coap-client-openssl', 'coap-client-gnutls', 'coap-client']);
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

/** Installs Debian packages where that needs no password. Resolves with whether it worked. */
export async function installPackages(packages) {
  if (!findProgram(['apt-get'])) return false;
  const prefix = process.getuid?.() === 0 ? [] : ['sudo', '--non-interactive'];
  const apt = (...args) => {
    const [command, ...rest] = [...prefix, 'env', 'DEBIAN_FRONTEND=noninteractive', ...APT, ...args];
    return succeeds(command, rest, { stdio: ['ignore', 'ignore', 'inherit'] });
  };
  console.log(`Installing ${packages.join(', ')}`);
  return (await apt('update')) && apt('install', '--no-install-recommends', ...packages);
}
