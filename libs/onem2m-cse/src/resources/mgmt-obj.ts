/**
 * Management at the service layer (TS-0004 7.4.15.2.1): the CSE hosts the object, and the device or an AE
 * subscribes to it and carries out its actions.
 */
import { badRequest, type Content, isRecord, type WifiCredentials } from '#core';
import type { StoredResource } from '#store';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import type { WriteContext } from '../tree/context.js';
import { lookUp } from '../tree/resolve.js';
import { attributeOf, moveBackLink } from './back-links.js';

interface Rules {
  /** The attributes that an update sets to true to ask for something. Those of one group exclude each other. */
  readonly actions?: readonly (readonly string[])[];
  /** TS-0004 Annex D has these actions always read as true. */
  readonly alwaysTrue?: boolean;
  readonly defaults?: Content;
  check?(attributes: Content): void;
}

const UNINITIALIZED = { sus: 0 };

function checkWifi({ wcrds }: Content): void {
  if (!wcrds) return;
  const { enct, ...secrets } = wcrds as WifiCredentials;
  const needed = enct === 1 ? [] : enct === 2 ? ['wepk'] : enct <= 5 ? ['wpap'] : ['pwd', 'unm'];
  if (Object.keys(secrets).sort().join() === needed.join()) return;
  throw badRequest(
    `wcrds with enct (encryptionType) ${enct} takes ${needed.join(' and ') || 'no secret'}, and no other`,
  );
}

function checkCollection({ mesc, meil }: Content): void {
  if (mesc === undefined || meil === undefined) return;
  throw badRequest('mesc (measurementSchedule) and meil (measurementInterval) exclude each other; set one to null');
}

const RULES: Readonly<Record<string, Rules>> = {
  'm2m:fwr': { actions: [['ud']], defaults: { uds: UNINITIALIZED } },
  'm2m:swr': {
    actions: [
      ['in', 'un'],
      ['act', 'dea'],
    ],
    defaults: { ins: UNINITIALIZED, acts: UNINITIALIZED },
  },
  'm2m:dvc': { actions: [['ena', 'dis']], alwaysTrue: true },
  'm2m:rbo': { actions: [['rbo', 'far']], alwaysTrue: true },
  'm2m:evl': { actions: [['lga', 'lgo']], alwaysTrue: true },
  'dcfg:datc': { check: checkCollection },
  'dcfg:wific': { actions: [['scan'], ['ud'], ['trdst']], defaults: { scanr: [], rdst: false }, check: checkWifi },
};

function settle(draft: Draft, changes: Content = {}): void {
  const rules = RULES[draft.root] ?? {};
  const attributes = draft.attributes as Content;
  for (const group of rules.actions ?? []) {
    const asked = group.filter((name) => changes[name] === true);
    if (asked.length > 1) throw badRequest(`${asked.join(' and ')} cannot both be true; ask for one action at a time`);
    for (const name of group) {
      if (rules.alwaysTrue) attributes[name] = true;
      else attributes[name] = asked.length > 0 ? asked[0] === name : (attributes[name] ?? false);
    }
  }
  for (const name in rules.defaults) attributes[name] ??= rules.defaults[name];
  rules.check?.(attributes);
}

function showing(resource: StoredResource, asked: Content): StoredResource {
  const actions = RULES[resource.root]?.actions?.flat() ?? [];
  const shown = Object.fromEntries(actions.map((name) => [name, asked[name] === true]));
  return { ...resource, attributes: { ...resource.attributes, ...shown } };
}

async function networkOf(context: WriteContext, device?: StoredResource): Promise<StoredResource | undefined> {
  const link = attributeOf(device, 'awi');
  const network = typeof link === 'string' ? await lookUp(context, link) : undefined;
  return network?.root === 'm2m:ani' && network.attributes.pi === device?.attributes.pi ? network : undefined;
}

/** An area network lists the devices of its node that name it (TS-0004 D.6). */
async function moveDevice(
  context: WriteContext,
  id: string,
  from?: StoredResource,
  to?: StoredResource,
): Promise<void> {
  await moveBackLink(context, { name: 'ldv', id }, await networkOf(context, from), await networkOf(context, to));
}

export const mgmtObj: Behaviour = {
  beforeCreate: (_context, draft) => settle(draft),
  beforeUpdate: (_context, draft, changes) => settle(draft, changes),

  // A stored true says nothing of this update, so subscribers see true only for what it asks.
  asNotified({ request }, resource, before) {
    const changes = request.pc?.[resource.root];
    return { resource: showing(resource, isRecord(changes) ? changes : {}), before: showing(before, {}) };
  },

  afterCreate: (context, resource) => moveDevice(context, resource.attributes.ri, undefined, resource),
  afterUpdate: (context, resource, before) => moveDevice(context, resource.attributes.ri, before, resource),
  afterDelete: (context, resource) => moveDevice(context, resource.attributes.ri, resource),
};
