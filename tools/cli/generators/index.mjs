// `nx g .:light porch`: what `onem2m new` writes, as a project of this repository.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

function generator(kind) {
  return async (tree, options) => {
    const folder = `apps/${options.folder}`;
    if (tree.exists(folder)) throw new Error(`${folder} exists; choose another name`);
    execFileSync(process.execPath, ['tools/build/compile.mjs'], { cwd: tree.root });
    const { monorepoProject } = await import('../../../dist/tools/cli/src/new/project.js');
    const prettier = await import('prettier');
    const style = await prettier.resolveConfig(join(tree.root, 'package.json'));
    for (const [path, content] of await monorepoProject({ ...options, kind })) {
      const isWritten = /\.(json|md|mjs)$/.test(path);
      tree.write(
        `${folder}/${path}`,
        isWritten ? await prettier.format(String(content), { ...style, filepath: path }) : content,
      );
    }
    return () => console.log(`Run it with: npx nx serve ${options.folder}`);
  };
}

export const light = generator('light');
export const gateway = generator('gateway');
export const phone = generator('phone');
export const sensor = generator('sensor');
export const dimmer = generator('dimmer');
