/** A container for a device's positions, and a geo-fence on them (TS-0004 7.4.10). */
import {
  badRequest,
  type Container,
  type Content,
  type ContentInstance,
  END_OF_TIME,
  formatTimestamp,
  isSuccess,
  type LocationPolicy,
  notImplemented,
  OneM2MError,
  Operation,
  parseDuration,
  type Position,
  quote,
  readArea,
  readPoint,
  reasonOf,
  ResourceType,
  Status,
} from '#core';
import type { StoredResource } from '#store';
import { authorize } from '../access/authorize.js';
import { returnAllowance, takeAllowance } from '../actions/allowance.js';
import { type Author, authorOf, requestAs } from '../actions/author.js';
import type { Cse } from '../cse.js';
import type * as Geometry from '../engines/geometry.js';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import { addResource, removeResource, seal } from '../tree/changes.js';
import { type Context, outside, ownCall, type WriteContext, writing } from '../tree/context.js';
import { uniqueId } from '../tree/ids.js';
import type { TreeListener } from '../tree/listeners.js';
import { pathBelow } from '../tree/resolve.js';
import { amend } from './back-links.js';

const DEVICE_BASED = 2;
const InformationType = { position: 1, fence: 2 };
const FenceEvent = { entering: 1, leaving: 2, inside: 3, outside: 4 };
const FOR_A_NETWORK = ['lot', 'lor', 'aid', 'rlkl', 'luec'];
const KEPT_INSTANCES = 1000;
const LEAST_PERIOD_MS = 1000;
const LARGEST_AREA = 65_536;

type Stored = StoredResource<LocationPolicy>;

interface PolicyState {
  readonly author: Author;
  /** The last one that the device wrote, and where the last check found it. Before any, it counts as inside. */
  readonly position?: Position;
  readonly wasInside?: boolean;
  readonly checkAt?: number;
}

const stateOf = ({ state }: Pick<Draft, 'state'>): PolicyState => state as unknown as PolicyState;
const periodOf = ({ lou }: LocationPolicy): number => parseDuration(lou?.[0] ?? '') ?? 0;

let loaded: typeof Geometry | undefined;

function geometry(context: Context): typeof Geometry {
  return loaded ?? outside(context, 'geometry', async () => (loaded = await import('../engines/geometry.js')));
}

/** A container or an instance that the CSE makes in the name of the policy's creator. */
async function addFor(
  context: WriteContext,
  policy: Draft,
  parent: StoredResource,
  root: string,
  given: Content,
): Promise<string> {
  const { ty = 0 } = context.cse.model.resource(root) ?? {};
  const [ri, time] = [uniqueId(`${root.slice('m2m:'.length)}-`), formatTimestamp(context.now)];
  const { ri: pi, et = END_OF_TIME } = parent.attributes;
  const attributes = { rn: ri, ty, ri, pi, ct: time, lt: time, et, st: 0, ...given };
  const draft = { root, path: pathBelow(parent, attributes.rn), owner: policy.owner, attributes };
  await context.cse.behaviours.get(ty)?.beforeCreate?.(context, draft, parent);
  await addResource(context, draft, parent);
  return ri;
}

function settle(context: Context, draft: Draft<LocationPolicy>): void {
  const { attributes } = draft;
  const { los, gta, lit, lou = [] } = attributes;
  if (los !== DEVICE_BASED) throw notImplemented(`los ${los}, which needs a network that knows where devices are,`);
  const extra = FOR_A_NETWORK.find((name) => name in attributes);
  if (extra) throw badRequest(`${extra} is for los 1 (network based); leave it out`);
  if (gta !== undefined && (JSON.stringify(gta).length > LARGEST_AREA || !readArea(gta)))
    throw badRequest(`gta must be a GeoJSON Polygon or a list of corners, of up to ${LARGEST_AREA} characters`);
  const period = periodOf(attributes);
  if (lou.length > 1 && lou.some((each) => parseDuration(each) === 0)) throw badRequest('in lou, zero stands alone');
  if (period > 0 && period < LEAST_PERIOD_MS) throw badRequest('lou must be zero, or a second or longer');
  if (period > 0 && lit !== InformationType.fence)
    throw notImplemented('lou with lit 1, which needs a positioning device,');
  // Loaded now, or the first event would come late.
  if (gta !== undefined) geometry(context);
  draft.state = { ...draft.state, checkAt: period > 0 ? context.now + period : undefined };
}

/** Stores the policy. Returns the event, if it is the one in `gec`. */
async function checkFence(context: WriteContext, policy: Stored): Promise<number | undefined> {
  const { gta, gec } = policy.attributes;
  const { position, wasInside = true } = stateOf(policy);
  const area = readArea(gta);
  const isInside = position && area && geometry(context).isInside(position, area);
  await context.store.replace(seal(context, { ...policy, state: { ...policy.state, wasInside: isInside } }));
  const { entering, leaving, inside, outside: beyond } = FenceEvent;
  const event = isInside ? (wasInside ? inside : entering) : wasInside ? leaving : beyond;
  return isInside !== undefined && event === gec ? event : undefined;
}

/** As a request of the policy's creator, so that its rights, rate and quota apply. */
async function writeEvent(cse: Cse, policy: Stored, con: number): Promise<void> {
  const { ri, loi } = policy.attributes;
  const request = { op: Operation.create, to: loi, ty: ResourceType.contentInstance, pc: { 'm2m:cin': { con } } };
  const answer = await requestAs(cse, stateOf(policy).author, { ...request, rqi: uniqueId('fence-'), rvi: '3' });
  const lost = isSuccess(answer.rsc) ? '' : reasonOf(answer);
  if (lost === policy.attributes.lost) return;
  await writing(ownCall(cse), async (context) => {
    const current = await context.store.get(ri);
    if (current) await amend(context, current, 'lost', lost);
  });
}

export const locationPolicy: Behaviour<LocationPolicy> = {
  async beforeCreate(context, draft, parent) {
    const { attributes } = draft;
    const { rn, ri, lon, acpi } = attributes;
    attributes.lit ??= InformationType.position;
    settle(context, draft);
    await authorize({ ...context, request: { ...context.request, ty: ResourceType.container } }, parent, 'create');
    if (lon === rn) throw badRequest('lon names the container beside the policy, so it must differ from rn');
    if (lon !== undefined && (await context.store.at(pathBelow(parent, lon))))
      throw new OneM2MError(Status.conflict, `there is a resource named ${quote(lon)}; choose another lon`);
    draft.state = { ...draft.state, author: authorOf(context) };
    await takeAllowance(context, draft);
    const given = { ...(lon && { rn: lon }), ...(acpi && { acpi }), li: ri, mni: KEPT_INSTANCES };
    attributes.loi = await addFor(context, draft, parent, 'm2m:cnt', given);
    attributes.lost = '';
  },
  beforeUpdate: settle,
  onRemoval: returnAllowance,

  async afterDelete(context, { attributes }) {
    const container = await context.store.get(attributes.loi);
    if (container) await removeResource(context, container);
  },

  wakeAt: (draft) => stateOf(draft).checkAt,
  async onWake(context, policy) {
    const checkAt = context.now + periodOf(policy.attributes);
    const event = await checkFence(context, { ...policy, state: { ...policy.state, checkAt } });
    return event === undefined ? undefined : () => writeEvent(context.cse, policy, event);
  },
};

async function policyOf({ store }: Context, container: StoredResource): Promise<Stored | undefined> {
  const { li } = container.attributes as Partial<Container>;
  return li === undefined ? undefined : ((await store.get(li)) as Stored | undefined);
}

/** Adds to the instances' behaviour that a position in a policy's container goes to its geo-fence. */
export function asPositions(behaviour: Behaviour<ContentInstance>): Behaviour<ContentInstance> {
  return {
    ...behaviour,
    async afterCreate(context, instance, parent) {
      await behaviour.afterCreate?.(context, instance, parent);
      const position = 'li' in parent.attributes ? readPoint(instance.attributes.con) : undefined;
      const policy = position && (await policyOf(context, parent));
      if (policy?.attributes.lit !== InformationType.fence) return;
      const moved = { ...policy, state: { ...policy.state, position } };
      if (periodOf(policy.attributes) > 0) return context.store.replace(moved);
      const con = await checkFence(context, moved);
      const container = await context.store.get(parent.attributes.ri);
      if (con !== undefined && container) await addFor(context, policy, container, 'm2m:cin', { con });
    },
  };
}

export const locationListener: TreeListener = {
  async onRemoved(context, resource) {
    const policy = await policyOf(context, resource);
    if (policy) await amend(context, policy, 'lost', 'its container was deleted');
  },
};
