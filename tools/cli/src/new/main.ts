/** `onem2m new`: a project of one's own, outside this repository. */
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf } from '#core';
import { setting } from '#runtime';
import { print, runCommand } from '../command.js';
import { withProgress } from '../progress.js';
import { standaloneProject } from './project.js';

async function checkEmpty(folder: string): Promise<void> {
  const entries = await readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return [];
    throw new Error(`cannot use ${folder} (${messageOf(error)}); name a new or empty folder`, { cause: error });
  });
  if (entries.some((name) => name !== '.git')) throw new Error(`${folder} is not empty; name a new or empty folder`);
}

await runCommand(
  {
    name: 'new',
    description: 'Writes a project, with a README and a test, that runs beside the demo as it is',
    operands: { '<TEMPLATE>': 'light, gateway, phone, sensor or dimmer', '<DIR>': 'A new or empty folder' },
    settings: {
      name: setting.text('NAME', "The name to register under; by default the folder's"),
      port: setting.integer('The port to listen on; by default a free one from 9200 up', undefined, {
        min: 1,
        max: 65535,
      }),
      cse: setting.url("The CSE to register with; by default the demo's"),
    },
    examples: ['light porch', 'sensor cellar --cse http://127.0.0.1:8081'],
  },
  async (settings, [kind = '', directory = '']) => {
    const folder = resolve(directory);
    await checkEmpty(folder);
    const files = await withProgress(
      () => 'Packing onem2m-kit for the project',
      () => standaloneProject({ ...settings, kind, folder: basename(folder) }),
    );
    for (const [path, content] of files) {
      await mkdir(dirname(join(folder, path)), { recursive: true });
      await writeFile(join(folder, path), content, { flag: 'wx' });
    }
    print([`Wrote a ${kind} to ${folder}. With the demo running, in that folder:`, '', '  npm install', '  npm start']);
  },
);
