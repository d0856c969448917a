// Compares node_modules with package-lock.json.
import { existsSync, readFileSync } from 'node:fs';

const packagesIn = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).packages : {});

/** Tools such as esbuild and Nx ship their binary as one optional package for each platform. */
function isBinaryForThisMachine({ os, cpu, libc }) {
  if (!os?.includes(process.platform) || !cpu?.includes(process.arch)) return false;
  return !libc || libc.includes(process.report.getReport().header.glibcVersionRuntime ? 'glibc' : 'musl');
}

/** The packages that are absent or in another version. Other optional ones count only when `wanted` names them. */
export function missingPackages(wanted) {
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json'))
    .filter(([path, { version }]) => path !== '' && installed[path]?.version !== version)
    .map(([path, entry]) => ({ ...entry, name: path.split('node_modules/').at(-1) }))
    .filter((entry) => !entry.optional || wanted.includes(entry.name) || isBinaryForThisMachine(entry))
    .map(({ name }) => name);
}
