/** This copy of the package: where it is, and a tarball of it for a project to depend on. */
import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { cp, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf } from '#core';

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly files: readonly string[];
  readonly engines: object;
  readonly scripts?: object;
  readonly dependencies: Readonly<Record<string, string>>;
  readonly devDependencies: Readonly<Record<string, string>>;
  readonly optionalDependencies?: Readonly<Record<string, string>>;
}

const require = createRequire(import.meta.url);
const run = promisify(execFile);

export const root = dirname(require.resolve('onem2m-kit/package.json'));
export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as Manifest;
export const TARBALL = `${manifest.name}-${manifest.version}.tgz`;

/** Without scripts, which need the repository, and with native code left for the project to ask for. */
function vendoredManifest(): object {
  const { scripts: _scripts, optionalDependencies, ...rest } = manifest;
  if (!optionalDependencies) return rest;
  const optional = Object.keys(optionalDependencies).map((name) => [name, { optional: true }] as const);
  return { ...rest, peerDependencies: optionalDependencies, peerDependenciesMeta: Object.fromEntries(optional) };
}

/** A link to this copy would break when it moves or npx drops it, so the project gets a tarball of its own. */
export async function pack(): Promise<Buffer> {
  const stage = await mkdtemp(join(tmpdir(), 'onem2m-pack-'));
  try {
    for (const path of [...manifest.files, 'LICENSE', 'README.md']) {
      if (existsSync(join(root, path))) await cp(join(root, path), join(stage, path), { recursive: true });
    }
    await writeFile(join(stage, 'package.json'), JSON.stringify(vendoredManifest(), null, 2));
    // `npm start` compiles a clone without its types.
    if (existsSync(join(root, 'tsconfig.json'))) {
      const tsc = require.resolve('typescript/bin/tsc');
      await run(process.execPath, [tsc, '-p', root, '--noCheck', '--outDir', join(stage, 'dist')]);
    }
    // Windows starts npm through a shell. No argument comes from the user.
    await run('npm', ['pack', '--silent', '--pack-destination', '.'], {
      cwd: stage,
      shell: process.platform === 'win32',
    });
    return await readFile(join(stage, TARBALL));
  } catch (error) {
    throw new Error(`cannot pack ${root} (${messageOf(error)}); check that npm is installed`, { cause: error });
  } finally {
    await rm(stage, { recursive: true, force: true });
  }
}
