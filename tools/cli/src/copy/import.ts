/** `onem2m import`. */
import { setting } from '#runtime';
import { ADDRESS, runClient } from '../client/connection.js';
import { print } from '../command.js';
import { counted, withProgress } from '../progress.js';
import { readExport } from './file.js';
import { Importer } from './importer.js';
import { planImport } from './plan.js';

await runClient(
  {
    name: 'import',
    description: 'Creates the resources of an export below a parent. It checks first, and can be repeated',
    operands: { '<PARENT>': ADDRESS, '<FILE>': 'What onem2m export wrote; - is standard input' },
    settings: {
      name: setting.text('NAME', 'Another name for the top resource'),
      aeId: setting.text('ID', 'Another AE-ID for the top resource, if that is an AE'),
      dryRun: setting.toggle('Check, and write nothing'),
    },
    examples: ['server/smartphone_ae notes.json --name notes2', '- phone.json --cse http://127.0.0.1:8090 --dry-run'],
  },
  async ({ client, address }, { name, aeId, dryRun, release, json }, [file = '-']) => {
    const plan = planImport(await readExport(file), name);
    print(
      plan.leftOut.map((each) => `Left out ${each}`),
      process.stderr,
    );
    const importer = new Importer(client, plan, { parent: address, aeId, keepsTimes: Number(release) >= 4 });
    const { counts } = importer;
    const missing = await withProgress(
      () => `Checked ${counts.checked} of ${counted(plan.items.length, 'resource')}`,
      () => importer.check(),
    );
    if (dryRun) return print([json ? JSON.stringify({ missing }) : `Would create ${counted(missing, 'resource')}.`]);
    await withProgress(
      () => `Created ${counts.created.toLocaleString('en')} of ${counted(missing, 'resource')}`,
      () => importer.write(),
    );
    const { created, updated, unchanged } = counts;
    const summary = `Created ${counted(created, 'resource')}, updated ${updated} and left ${unchanged} unchanged.`;
    print([json ? JSON.stringify({ created, updated, unchanged }) : summary]);
  },
);
