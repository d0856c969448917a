import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A copy of the workspace's sources, without dist/, which a test may edit. */
export function copyOfWorkspace() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'onem2m-workspace-')));
  onTestFinished(() => rmSync(root, { recursive: true, force: true, maxRetries: 5 }));
  for (const path of ['apps', 'libs', 'tools', 'package.json', 'tsconfig.json', 'tsconfig.base.json']) {
    cpSync(path, join(root, path), { recursive: true });
  }
  symlinkSync(realpathSync('node_modules'), join(root, 'node_modules'), 'junction');
  const read = (file: string) => readFileSync(join(root, file), 'utf8');
  const write = (file: string, text: string) => writeFileSync(join(root, file), text);
  return { root, read, write, append: (file: string, text: string) => write(file, `${read(file)}\n${text}\n`) };
}
