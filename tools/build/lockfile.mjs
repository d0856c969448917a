// Compares node_modules with package-lock.json.
import { existsSync, readFileSync } from 'node:fs';

const packagesIn = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).packages : {});

/** Tools such as esbuild and Nx ship their binary as one optional package for each platform. */
function isBinaryForThisMachine({ os, cpu, libc }) {
  if (!os?.includes(process.platform) || !cpu?.includes(process.arch)) return false;
  return !libc || libc.includes(process.report.getReport().header.glibcVersionRuntime ? 'glibc' : 'musl');
}

/** Knows the forms that `engines` has in practice: alternatives of `>=20.1`, `^20.19.0` and `20`. Others allow all. */
function allowsThisNode(range = '') {
  const number = (major, minor = 0, patch = 0) => major * 1e6 + minor * 1e3 + Number(patch);
  const here = process.versions.node.split('.');
  return range.split('||').some((alternative) => {
    const [, operator, version] = /^\s*(>=|\^|)\s*v?(\d+(?:\.\d+){0,2})\s*$/.exec(alternative) ?? [];
    if (!version) return true;
    const least = version.split('.');
    return number(...here) >= number(...least) && (operator === '>=' || here[0] === least[0]);
  });
}

/** What this platform needs, and has not in the locked version. */
function absentPackages() {
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json'))
    .filter(([path, { version }]) => path !== '' && installed[path]?.version !== version)
    .map(([path, entry]) => ({ ...entry, name: path.split('node_modules/').at(-1) }))
    .filter((entry) => !entry.optional || isBinaryForThisMachine(entry));
}

/** npm leaves out an optional package that is not meant for this Node, however often it is asked. */
const needsOtherNode = ({ optional, engines }) => optional && !allowsThisNode(engines?.node);

/** The names of the packages that an install would bring. */
export function missingPackages() {
  return absentPackages()
    .filter((entry) => !needsOtherNode(entry))
    .map(({ name }) => name);
}

/** The binaries that no install brings on this Node, each with the versions that it wants. */
export function packagesForOtherNodes() {
  return absentPackages()
    .filter(needsOtherNode)
    .map(({ name, engines }) => `${name} needs Node ${engines.node}`);
}
