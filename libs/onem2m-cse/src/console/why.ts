/** "Why not?" in words, for subscriptions and for neighbouring CSEs. Nothing here sends anything. */
import type { Diagnoses, Diagnosis } from '#console';
import { type RemoteCse, ResourceType, type Subscription } from '#core';
import { redact } from '#runtime';
import type { StoredResource } from '#store';
import { remoteCses } from '../access/registrations.js';
import type { Cse } from '../cse.js';
import { deliveryReport, type TargetReport } from '../notifications/delivery-report.js';
import { type Reachability, reachabilityOf } from '../outbound/reachability.js';
import { structuredAddress } from '../tree/resolve.js';

const MOST_SUBSCRIPTIONS = 200;

type Verdict = Pick<Diagnosis, 'health' | 'verdict'>;

const EVENTS: Readonly<Record<number, string>> = {
  1: 'its parent is updated',
  2: 'its parent is deleted',
  3: 'a child is created under its parent',
  4: 'a child of its parent is deleted',
  5: 'a retrieve finds no instance',
  7: 'an update waits for its consent',
  8: 'data is missing',
};

const WAYS: Readonly<Record<Reachability['way'], string>> = {
  poa: 'This CSE calls its point of access',
  polling: 'It fetches requests from its polling channel',
  connection: 'Over the connection that it holds open',
  relay: 'Over the connection that it holds open to another process',
  none: 'There is no way',
};

function verdictOn({ attempts, waiting, lastDrop }: TargetReport): Verdict {
  const last = attempts.at(-1);
  if (last?.reason !== undefined)
    return { health: 'bad', verdict: waiting > 0 ? `failing, ${waiting} waiting` : 'failed' };
  if (lastDrop && lastDrop.at > (last?.at ?? 0)) return { health: 'bad', verdict: `dropped: ${lastDrop.cause}` };
  if (last) return { health: 'good', verdict: 'delivered' };
  return { health: 'unknown', verdict: waiting > 0 ? `${waiting} waiting` : 'nothing sent since the CSE started' };
}

/** What a subscription asks for, since a notification that was never owed is the commonest one to miss. */
function triggersOf(cse: Cse, { root, attributes }: StoredResource<Subscription>): Diagnosis['facts'] {
  const { net = [], ...conditions } = attributes.enc ?? {};
  const facts: [string, string][] = [];
  if (net.length > 0)
    facts.push(['Fires when', net.map((type) => `${EVENTS[type] ?? 'its event occurs'} (net ${type})`).join(', or ')]);
  if (net.length === 1 && net[0] === 1)
    facts.push(['Note', 'A new contentInstance is a created child, which takes net 3']);
  if (Object.keys(conditions).length > 0) facts.push(['Conditions', JSON.stringify(conditions)]);
  for (const name of ['bn', 'exc', 'pn', 'ln'] as const) {
    const long = cse.model.resource(root)?.fields[name]?.long ?? name;
    if (attributes[name] !== undefined) facts.push([long, JSON.stringify(attributes[name])]);
  }
  return facts;
}

async function diagnoseSubscription(cse: Cse, subscription: StoredResource<Subscription>): Promise<Diagnosis[]> {
  return (await deliveryReport(cse, subscription.attributes)).map((report) => {
    const { target, waiting, delivered, dropped, lastDrop, attempts } = report;
    return {
      address: structuredAddress(cse, subscription),
      subject: redact(target),
      ...verdictOn(report),
      facts: [
        ...triggersOf(cse, subscription),
        ['Queue', `${waiting} waiting, ${delivered} delivered, ${dropped} dropped`],
        ...(lastDrop ? [['Last dropped', `${lastDrop.cause}: ${redact(lastDrop.reason)}`] as const] : []),
      ],
      attempts: attempts.toReversed().map(({ at, url, rsc, reason }) => ({
        at,
        address: redact(url ?? target),
        rsc,
        reason: reason && redact(reason),
      })),
    };
  });
}

async function diagnoseNeighbour(cse: Cse, neighbour: StoredResource<RemoteCse>): Promise<Diagnosis> {
  const { way, reachable, reason, attempts } = await reachabilityOf(cse, neighbour);
  const { csi, poa = [], dcse = [] } = neighbour.attributes;
  const facts = {
    How: WAYS[way],
    'Why not': redact(reason ?? ''),
    'Points of access': redact(poa.join(', ')),
    'CSEs behind it': dcse.join(', '),
  };
  return {
    address: structuredAddress(cse, neighbour),
    subject: csi,
    health: reachable === undefined ? 'unknown' : reachable ? 'good' : 'bad',
    verdict: reachable === undefined ? 'not tried yet' : reachable ? 'reachable' : 'not reachable',
    facts: Object.entries(facts).filter(([, value]) => value !== ''),
    attempts: attempts.map(({ at, url, failure, way: tried }) => ({
      at,
      address: redact(url ?? tried),
      reason: failure && redact(failure),
    })),
  };
}

export async function diagnose(cse: Cse, resource: StoredResource): Promise<Diagnosis[]> {
  const { ty } = resource.attributes;
  if (ty === ResourceType.subscription) return diagnoseSubscription(cse, resource as StoredResource<Subscription>);
  return ty === ResourceType.remoteCse ? [await diagnoseNeighbour(cse, resource as StoredResource<RemoteCse>)] : [];
}

export async function diagnoseAll(cse: Cse): Promise<Diagnoses> {
  const { page, neighbours } = await cse.store.read(async (store) => {
    const below = await store.get(cse.baseId);
    return {
      page:
        below && (await store.descendants({ below, types: [ResourceType.subscription], limit: MOST_SUBSCRIPTIONS })),
      neighbours: await remoteCses({ cse, store }),
    };
  });
  const diagnoseEach = async (resources: readonly StoredResource[]): Promise<Diagnosis[]> => {
    const found: Diagnosis[] = [];
    for (const resource of resources) found.push(...(await diagnose(cse, resource)));
    return found;
  };
  return {
    subscriptions: await diagnoseEach(page?.resources ?? []),
    neighbours: await diagnoseEach(neighbours),
    partial: page?.next !== undefined,
  };
}
