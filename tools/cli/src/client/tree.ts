/** `onem2m tree`. It uses discovery and plain retrieves alone, which every CSE serves. */
import { type Client, hasStatus } from '#ae';
import { isRecord, Operation, ResourceType, Status } from '#core';
import { setting } from '#runtime';
import { print } from '../command.js';
import { ADDRESS, runClient } from './connection.js';
import { scalar, typeName } from './readable.js';

const AT_ONCE = 8;
const LONGEST_CONTENT = 60;

interface Branch {
  readonly name: string;
  readonly address: string;
  /** The root element. Absent when the originator may not read the resource. */
  type?: string;
  attributes?: Record<string, unknown>;
  /** The content of a container's newest instance. */
  latest?: unknown;
  readonly children: Branch[];
}

async function read(client: Client, branch: Branch): Promise<void> {
  const { pc = {} } = await client.request({ op: Operation.retrieve, to: branch.address });
  const [[type, attributes] = []] = Object.entries(pc);
  if (!isRecord(attributes)) return;
  Object.assign(branch, { type, attributes });
  if (type === 'm2m:cnt' && attributes.cni) {
    branch.latest = (await client.find('m2m:cin', `${branch.address}/la`).catch(unlessHidden))?.con;
  }
}

/** A resource may be closed to this originator, or have gone since it was discovered. */
function unlessHidden(error: unknown): undefined {
  if (hasStatus(error, Status.originatorHasNoPrivilege, Status.notFound)) return undefined;
  throw error;
}

/** Discovery answers with whole paths. Returns every branch, the CSEBase's first. */
function branchesOf(addresses: readonly string[]): Map<string, Branch> {
  const branches = new Map<string, Branch>();
  for (const address of addresses) {
    const [, cse = '', path = ''] = /^((?:\/\/[^/]+)?\/[^/]+\/)?(.*)$/s.exec(address) ?? [];
    let parent: Branch | undefined;
    let key = '';
    for (const name of path.split('/')) {
      key += `/${name}`;
      let branch = branches.get(key);
      if (!branch) {
        branches.set(key, (branch = { name, address: cse + key.slice(1), children: [] }));
        parent?.children.push(branch);
      }
      parent = branch;
    }
  }
  return branches;
}

function label({ name, type, attributes = {}, latest }: Branch): string {
  const short = (value: unknown): string => {
    const text = scalar(value);
    return text.length > LONGEST_CONTENT ? `${text.slice(0, LONGEST_CONTENT)}...` : text;
  };
  const { cni, con } = attributes;
  const facts = [
    type ? typeName(type) : 'not readable',
    ...(typeof cni === 'number' ? [`${cni} instance${cni === 1 ? '' : 's'}`] : []),
    ...(latest === undefined ? [] : [`latest ${short(latest)}`]),
    ...(con === undefined ? [] : [short(con)]),
  ];
  return `${name} (${facts.join(', ')})`;
}

function draw({ children }: Branch, indent = ''): string[] {
  return children.flatMap((child, index) => {
    const last = index === children.length - 1;
    return [`${indent}${last ? '└─' : '├─'} ${label(child)}`, ...draw(child, indent + (last ? '   ' : '│  '))];
  });
}

export function tree(): Promise<void> {
  return runClient(
    {
      name: 'tree',
      description: 'Draws the resources below one, as far as the originator may discover them',
      operands: { '[ADDRESS]': ADDRESS },
      settings: {
        depth: setting.integer('How many levels to show', undefined, { min: 1 }),
        instances: setting.toggle('Show every instance, not only how many there are and the latest'),
      },
      examples: ['', '/mn-cse/home_gateway --depth 2', '/mn-cse/home_gateway/light_ae1/light --instances'],
    },
    async ({ client, address }, { depth, instances, json }) => {
      const top: Branch = { name: address, address, children: [] };
      await read(client, top).catch(unlessHidden);
      const all = await client.discover(address, { lvl: depth });
      const ty = [ResourceType.contentInstance, ResourceType.timeSeriesInstance];
      // Asked second, so that an instance which arrives in between is not drawn.
      const hidden = new Set(instances ? [] : await client.discover(address, { lvl: depth, ty }));
      const branches = [...branchesOf(all.filter((each) => !hidden.has(each))).values()];

      const waiting = branches.values();
      const work = async (): Promise<void> => {
        for (const branch of waiting) await read(client, branch).catch(unlessHidden);
      };
      await Promise.all(Array.from({ length: AT_ONCE }, work));

      // The paths start at the CSEBase, whereas the operand may be a resource ID or hold a dash.
      const pathOf = (text: string): string => text.replace(/^(\/\/[^/]+)?\/[^/]+\//, '').replace(/^[^/]*/, '');
      const same = (branch: Branch): boolean =>
        top.attributes ? branch.attributes?.ri === top.attributes.ri : pathOf(branch.address) === pathOf(address);
      const root = branches.find(same) ?? { ...top, children: branches.slice(0, 1) };
      print(json ? [JSON.stringify(root)] : [label(root), ...draw(root)]);
    },
  );
}
