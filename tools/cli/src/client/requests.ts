/** `onem2m get`, `create`, `update`, `delete` and `discover`. */
import {
  type AggregatedResponse,
  type AttributeMatch,
  type FilterCriteria,
  fieldOf,
  filterCriteria,
  Operation,
  quote,
  ResourceType,
  type ResponsePrimitive,
  ResultContent,
  standardModel,
} from '#core';
import { setting } from '#runtime';
import { print } from '../command.js';
import { bodySettings, contentOf, PAIRS, readBody, readPairs, rootOf } from './attributes.js';
import { ADDRESS, exitCodeOf, runClient } from './connection.js';
import { readable, statusText } from './readable.js';

const HOME = '/mn-cse/home_gateway';
const rcn = setting.integer('The result content, such as 0 for nothing or 4 for the children too', undefined, {
  max: 12,
});

function report({ rsc, pc }: ResponsePrimitive, json: boolean): void {
  if (json) print([JSON.stringify(pc ?? {})]);
  else print(pc ? readable(pc) : [statusText(rsc)]);
  // A fan-out succeeds even when its members fail, and a script must not miss that.
  const members = [(pc?.['m2m:agr'] as AggregatedResponse | undefined)?.['m2m:rsp'] ?? []].flat();
  process.exitCode = members.reduce((worst, member) => Math.max(worst, exitCodeOf(member.rsc)), 0);
}

export function get(): Promise<void> {
  return runClient(
    {
      name: 'get',
      description: 'Retrieves a resource',
      operands: {
        '<ADDRESS>': ADDRESS,
        '[NAME=VALUE...]': 'Filter criteria, as for discover: the matching resources below it come too',
      },
      settings: { rcn },
      examples: [
        `${HOME}/light_ae1/light/la`,
        `${HOME}/light_ae1/light resourceType=cin createdAfter=2030-01-31`,
        'server --json',
        'cse-in --cse http://127.0.0.1:8080 --origin CAdmin',
      ],
    },
    async ({ client, address }, settings, pairs) => {
      const fc = pairs.length > 0 ? criteriaOf(pairs) : undefined;
      const rcn = settings.rcn ?? (fc && fc.fu === undefined ? ResultContent.attributesAndChildren : undefined);
      const response = await client.request({ op: Operation.retrieve, to: address, rcn, fc });
      report(response, settings.json);
      if (response.cnot) print([`There is more; offset=${response.cnot} gives the next part.`], process.stderr);
    },
  );
}

export function create(): Promise<void> {
  return runClient(
    {
      name: 'create',
      description: 'Creates a resource',
      operands: {
        '<PARENT>': ADDRESS,
        '[TYPE]': 'Such as container, cnt or m2m:cnt; a body with a root element needs none',
        '[NAME=VALUE...]': PAIRS,
      },
      settings: { ...bodySettings, ty: setting.integer('The number of a type that this client does not know'), rcn },
      examples: [
        `${HOME}/light_ae1/light cin content=ON`,
        'server/smartphone_ae container resourceName=notes labels=mine,new mni=5',
        'server/smartphone_ae/notes --file note.json',
      ],
    },
    async ({ client, address }, settings, operands) => {
      const body = await readBody(settings);
      const type = operands[0]?.includes('=') ? undefined : operands.shift();
      const root = type === undefined ? body.root : rootOf(type);
      if (!root) throw new Error('name the type after the parent, such as container, or give a body that has one');
      const ty = settings.ty ?? standardModel.resourceLike(root)?.ty;
      if (ty === undefined) throw new Error(`${quote(root)} is unknown here; give its number with --ty`);
      const { specialization } = standardModel.resource(root) ?? {};
      const defined =
        specialization === undefined ? {} : { [ty === ResourceType.mgmtObj ? 'mgd' : 'cnd']: specialization };
      const pc = contentOf(root, { ...body, attributes: { ...defined, ...body.attributes } }, operands);
      report(await client.request({ op: Operation.create, to: address, ty, pc, rcn: settings.rcn }), settings.json);
    },
  );
}

export function update(): Promise<void> {
  return runClient(
    {
      name: 'update',
      description: "Changes a resource's attributes",
      operands: { '<ADDRESS>': ADDRESS, '[NAME=VALUE...]': `${PAIRS}; NAME:=null removes one` },
      settings: {
        ...bodySettings,
        type: setting.text('TYPE', "The resource's type; without it, the resource is read first"),
        rcn,
      },
      examples: ['server/smartphone_ae/notes maxNrOfInstances=20', 'server/smartphone_ae/notes labels:=null'],
    },
    async ({ client, address }, settings, pairs) => {
      if (pairs.length === 0 && !settings.body && !settings.file) {
        throw new Error('nothing to change; give NAME=VALUE, --body or --file');
      }
      const body = await readBody(settings);
      const lookUp = async (): Promise<string | undefined> =>
        Object.keys((await client.request({ op: Operation.retrieve, to: address })).pc ?? {})[0];
      const root = settings.type ? rootOf(settings.type) : (body.root ?? (await lookUp()));
      if (!root || root === 'm2m:agr') throw new Error(`cannot tell the type of ${quote(address)}; give --type`);
      const pc = contentOf(root, body, pairs);
      report(await client.request({ op: Operation.update, to: address, pc, rcn: settings.rcn }), settings.json);
    },
  );
}

export function remove(): Promise<void> {
  return runClient(
    {
      name: 'delete',
      description: 'Deletes a resource and everything below it',
      operands: { '<ADDRESS>': ADDRESS },
      settings: { rcn },
      examples: ['server/smartphone_ae/notes'],
    },
    async ({ client, address }, settings) => {
      report(await client.request({ op: Operation.delete, to: address, rcn: settings.rcn }), settings.json);
    },
  );
}

/** A name that is no filter criterion is an attribute to match (TS-0009 6.2.2.2). */
function criteriaOf(pairs: readonly string[]): FilterCriteria {
  const criteria: Record<string, unknown> = {};
  const atr: AttributeMatch[] = [];
  const attributes = standardModel.resources.flatMap(({ fields }) => Object.entries(fields));
  for (const [name, val] of Object.entries(readPairs(pairs, filterCriteria))) {
    if (!fieldOf(filterCriteria, name)) {
      const nm = attributes.find(([, { long }]) => long.toLowerCase() === name.toLowerCase())?.[0] ?? name;
      atr.push({ nm, val });
    } else if (['ty', 'chty', 'pty'].includes(name)) {
      const numberOf = (type: unknown): unknown =>
        typeof type === 'string' ? (standardModel.resource(rootOf(type))?.ty ?? type) : type;
      criteria[name] = [val].flat().map(numberOf);
    } else criteria[name] = val;
  }
  return atr.length > 0 ? { ...criteria, atr: [...((criteria.atr ?? []) as AttributeMatch[]), ...atr] } : criteria;
}

export function discover(): Promise<void> {
  return runClient(
    {
      name: 'discover',
      description: 'Lists the addresses of the matching resources below one',
      operands: {
        '[ADDRESS]': ADDRESS,
        '[NAME=VALUE...]': 'Filter criteria, such as resourceType, labels, level and limit, or attributes to match',
      },
      settings: { ids: setting.toggle('List resource IDs instead of paths') },
      examples: [`${HOME} resourceType=container`, `${HOME} labels=home-lighting:light level=1`, `${HOME} con=ON`],
    },
    async ({ client, address }, { ids, json }, pairs) => {
      if (address.includes('=')) throw new Error('name an address before the criteria; - is the CSEBase');
      const found = await client.discover(address, criteriaOf(pairs), { unstructured: ids });
      print(json ? [JSON.stringify(found)] : found);
    },
  );
}
