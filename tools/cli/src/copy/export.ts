/** `onem2m export`. It uses discovery and retrieves alone. */
import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { type Client, hasStatus } from '#ae';
import { cseIdOf, isRecord, Operation, quote, ResourceType, standardModel, Status } from '#core';
import { setting } from '#runtime';
import { rootOf } from '../client/attributes.js';
import { ADDRESS, exitCodeOf, runClient } from '../client/connection.js';
import { print, printAll } from '../command.js';
import { counted, withProgress } from '../progress.js';
import { type Exported, linesOf, type Source } from './file.js';
import { INSTANCE_ROOTS } from './plan.js';

const INSTANCE_TYPES: readonly number[] = [
  ResourceType.contentInstance,
  ResourceType.timeSeriesInstance,
  ResourceType.flexContainerInstance,
];
const isInstance = (type: number): boolean => INSTANCE_TYPES.includes(type);

async function read(client: Client, address: string, path: string): Promise<Exported> {
  const { pc = {} } = await client.request({ op: Operation.retrieve, to: address });
  const [[root = '', attributes] = []] = Object.entries(pc);
  if (!isRecord(attributes) || typeof attributes.ri !== 'string') throw new Error(`${quote(address)} is no resource`);
  return { path, root, attributes };
}

/** Links may spell out the CSE-ID and the top's path, and the operand need not hold either. */
async function sourceOf(client: Client, address: string): Promise<Source> {
  const [child] = await client.discover(address, { lvl: 1, lim: 1 });
  const base = (): Promise<string | undefined> =>
    client.retrieve('m2m:cb', '-').then(
      ({ csi }) => csi,
      () => undefined,
    );
  return { cseId: cseIdOf(address) || (await base()), address: child?.replace(/\/[^/]*$/, '') ?? address };
}

class Walk {
  count = 0;
  readonly unreadable: string[] = [];

  constructor(
    private readonly client: Client,
    private readonly without: readonly string[],
  ) {}

  /** Parents come before their children. */
  async *from(address: string, resource: Exported): AsyncGenerator<Exported> {
    const { client, without } = this;
    const below = (name: string): string => (resource.path ? `${resource.path}/${name}` : name);
    this.count++;
    yield resource;
    const types = standardModel.resourceLike(resource.root)?.children;
    if (types?.length === 0) return;
    const instanceRoot = INSTANCE_ROOTS.get(resource.root);
    const ty = types?.some(isInstance) ? types.filter((type) => !isInstance(type)) : undefined;
    for (const child of await client.discover(address, { lvl: 1, ty })) {
      const found = await read(client, child, below(child.replace(/^.*\//, ''))).catch((error: unknown) => {
        if (hasStatus(error, Status.originatorHasNoPrivilege)) this.unreadable.push(child);
        else if (!hasStatus(error, Status.notFound)) throw error;
      });
      if (found && !without.includes(found.root)) yield* this.from(child, found);
    }
    if (!instanceRoot || without.includes(instanceRoot) || resource.attributes.cni === 0) return;
    if (resource.attributes.disr === true) return void this.unreadable.push(`the instances of ${address}`);
    for await (const instance of client.history(address)) {
      this.count++;
      yield { path: below(instance.rn), root: instanceRoot, attributes: { ...instance } };
    }
  }
}

/** An export that fails leaves an earlier file as it was. Resources may hold secrets, so only its owner reads it. */
async function save(lines: AsyncIterable<string>, file: string): Promise<void> {
  const draft = `${file}.${process.pid}.part`;
  try {
    await pipeline(lines, createWriteStream(draft, { flags: 'wx', mode: 0o600 }));
    await rename(draft, file);
  } finally {
    await rm(draft, { force: true });
  }
}

await runClient(
  {
    name: 'export',
    description: 'Writes a resource and everything below it as JSON, for onem2m import',
    operands: { '<ADDRESS>': ADDRESS, '[FILE]': 'The file to write; by default standard output' },
    settings: { without: setting.text('TYPES', 'Types to leave out, such as subscription,contentInstance') },
    examples: ['server/smartphone_ae phone.json', 'server/smartphone_ae --without cin,sub'],
  },
  async ({ client, address }, { without }, [file = '-']) => {
    const walk = new Walk(client, without?.split(',').map((type) => rootOf(type.trim())) ?? []);
    const top = await read(client, address, '');
    const lines = linesOf(await sourceOf(client, address), walk.from(address, top));
    await withProgress(
      () => `Read ${counted(walk.count, 'resource')}`,
      () => (file === '-' ? printAll(lines) : save(lines, file)),
      file === '-',
    );
    if (file !== '-') print([`Exported ${counted(walk.count, 'resource')} to ${file}.`]);
    if (walk.unreadable.length === 0) return;
    process.exitCode = exitCodeOf(Status.originatorHasNoPrivilege);
    throw new Error(`the export lacks what this originator may not read: ${walk.unreadable.join(', ')}`);
  },
);
