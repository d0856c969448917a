// Installs the Zigbee2MQTT that the tests run. It is no dependency of the package, so that only a test run fetches it.
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { install } from './npm.mjs';

const PINNED = join(import.meta.dirname, 'zigbee2mqtt');
const CACHE = resolve(import.meta.dirname, '../../node_modules/.cache/zigbee2mqtt');
const LOCKFILE = 'package-lock.json';
/** A copy of the lockfile, made when its install has finished. */
const INSTALLED = join(CACHE, 'installed.json');

/** The package's folder, if the pinned versions are installed. */
export function findZigbee2mqtt() {
  const isCurrent = existsSync(INSTALLED) && readFileSync(INSTALLED).equals(readFileSync(join(PINNED, LOCKFILE)));
  return isCurrent ? join(CACHE, 'node_modules/zigbee2mqtt') : undefined;
}

export async function installZigbee2mqtt() {
  console.log('onem2m-kit: about to fetch Zigbee2MQTT for the tests; TESTS_WITHOUT=zigbee2mqtt leaves it out');
  mkdirSync(CACHE, { recursive: true });
  rmSync(INSTALLED, { force: true });
  for (const file of ['package.json', LOCKFILE]) copyFileSync(join(PINNED, file), join(CACHE, file));
  // npm would warn that its frontend, which the tests never load, wants a newer Node.
  const flags = ['--ignore-scripts', '--omit=optional', '--no-audit', '--no-fund', '--loglevel=error'];
  const failure = await install(['ci', '--prefix', '.', ...flags], undefined, CACHE);
  if (failure) console.error(`onem2m-kit: ${failure}`);
  else copyFileSync(join(PINNED, LOCKFILE), INSTALLED);
}
