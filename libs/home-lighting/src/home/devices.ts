/** Finds the devices among the resources of the applications that have joined a home. */
import { type Content, PresenceLabel, ResourceType } from '#core';
import type { LightState } from '../light-state.js';
import { Label, Name } from '../names.js';
import { type Layout, LONGEST_NAME } from './layout.js';
import { type Found, hasLabel, parentOf, textsIn, timeOf } from './resources.js';
import { contentOf, dataPointsOf, POWER, shortened, SWITCH, typeOf } from './values.js';
import type { DeviceView, ModuleView } from './view.js';

export interface Module extends ModuleView, Found {
  /** Its address below the CSEBase. */
  readonly path: string;
}

export interface Device extends DeviceView {
  readonly path: string;
  readonly modules: readonly Module[];
}

export interface Sources {
  /** The address of the home's CSEBase. */
  readonly base: string;
  /** The members of the gateway's groups, by path. */
  readonly resources: ReadonlyMap<string, Found>;
  /** The guide's lights, by the path of their container. */
  readonly lights: ReadonlyMap<string, LightState | null>;
  readonly layout: Layout;
  /** The newest instance of each container of readings, by the container's resource ID. */
  readonly latest?: ReadonlyMap<string, Found>;
  /** Why a member could not be read, by its path. */
  readonly unreadable?: ReadonlyMap<string, string>;
}

/** What has just been created is not yet blamed for being empty. */
export const SETTLING_MS = 5000;
const MOST_MODULES = 32;
/** The `code` of a faultDetection whose device is out of reach. */
const NOT_REACHABLE = 1;
const LINK_THE_POLICY = `must have ${Name.policy} in its acpi`;

export const holdsReadings = ({ resource: { ty } }: Found): boolean =>
  ty === ResourceType.container || ty === ResourceType.timeSeries;

export const isLightContainer = (found: Found): boolean =>
  found.resource.ty === ResourceType.container && hasLabel(found, Label.light);

/** A guide's light goes by the name of its AE. */
export function nameOfLight(path: string): string {
  return path.endsWith(`/${Name.container}`) ? parentOf(path) : path;
}

/** The paths of the AEs, and of all that hangs from them. */
export function byPath(found: Iterable<Found>): Map<string, Found> {
  const byId = new Map([...found].map((each) => [each.resource.ri, each]));
  const pathOf = ({ resource: { ty, rn, pi } }: Found, depth = 0): string | undefined => {
    if (ty === ResourceType.ae) return rn;
    const parent = depth < 8 ? byId.get(pi) : undefined;
    const above = parent && pathOf(parent, depth + 1);
    return above && `${above}/${rn}`;
  };
  return new Map(
    [...byId.values()].flatMap((each) => {
      const path = pathOf(each);
      return path ? [[path, each]] : [];
    }),
  );
}

function ownNameOf(found: Found): string {
  const label = textsIn(found.resource.lbl).find((each) => each.startsWith(Label.name));
  const encoded = label?.slice(Label.name.length) ?? '';
  try {
    return shortened(decodeURIComponent(encoded).trim() || found.resource.rn, LONGEST_NAME);
  } catch {
    return shortened(encoded, LONGEST_NAME);
  }
}

function moduleOf({ base, latest }: Sources, holder: string, path: string, found: Found): Module {
  const common = { ...found, id: `${base}/${path}`, path, name: shortened(path.slice(holder.length + 1)) };
  const { ri, lt, fcied } = found.resource;
  if (!holdsReadings(found)) {
    const values = dataPointsOf(found);
    return { ...common, type: typeOf(found), values, changedAt: timeOf(lt), hasHistory: fcied === true };
  }
  const newest = latest?.get(ri);
  const changedAt = timeOf(newest?.resource.ct);
  return { ...common, type: 'container', values: contentOf(newest), changedAt, hasHistory: true };
}

function lightAt({ base, resources }: Sources, path: string, state: LightState | null): Module {
  const rn = path.slice(path.lastIndexOf('/') + 1);
  const resource = resources.get(path)?.resource ?? { rn, ri: path, pi: '', ty: ResourceType.container };
  const values = { [POWER]: state && state === 'ON' };
  return { root: 'm2m:cnt', resource, id: `${base}/${path}`, path, name: rn, type: SWITCH, values, hasHistory: false };
}

/** `trouble` is what is wrong with reading it. */
function standingOf(
  application: Found | undefined,
  modules: readonly Module[],
  trouble?: string,
): Pick<DeviceView, 'online' | 'problem'> {
  if (application && hasLabel(application, PresenceLabel.offline)) {
    return { online: false, problem: `its application ${application.resource.rn} has stopped or lost its connection` };
  }
  const fault = modules.find(({ type, resource }) => type === 'faultDetection' && resource.sus === true)?.resource;
  if (!fault) return { online: true, problem: trouble };
  const online = fault.code !== NOT_REACHABLE;
  const words = typeof fault.dc === 'string' ? shortened(fault.dc) : '';
  return { online, problem: words || (online ? 'it reports a fault' : 'it is out of reach') };
}

export function devicesIn(sources: Sources): Device[] {
  const { base, resources, lights, layout, unreadable = new Map<string, string>() } = sources;
  const topOf = (path: string, levels: number): string => path.split('/', levels).join('/');
  const parents = new Set([...resources.keys(), ...lights.keys()].map(parentOf));
  const isDevice = (path: string): boolean => {
    const { ty, cnd }: Content = resources.get(path)?.resource ?? {};
    if (ty !== ResourceType.flexContainer || /\.moduleclass\./i.test(String(cnd))) return false;
    return parents.has(path) || /\.device\./i.test(String(cnd));
  };
  /** What lies in no device is shown as part of its application. */
  const holderOf = (path: string): string => topOf(path, isDevice(topOf(path, 2)) ? 2 : 1);

  const parts = new Map<string, [string, Found][]>();
  for (const [path, found] of resources) {
    if (lights.has(path) || isLightContainer(found)) continue;
    const holder = holderOf(path);
    const known = parts.get(holder) ?? [];
    if (holder !== path) known.push([path, found]);
    if (path.includes('/') || !parents.has(path)) parts.set(holder, known);
  }
  const troubles = new Map<string, string>();
  for (const [path, reason] of unreadable) {
    const holder = holderOf(path);
    troubles.set(holder, shortened(`${path.slice(holder.length + 1) || path} cannot be read: ${reason}`));
    parts.set(holder, parts.get(holder) ?? []);
  }

  const device = (path: string, type: string, ownName: string, modules: Module[], trouble?: string): Device => {
    const { name, room } = layout.of(path);
    const own = resources.get(path);
    return {
      id: `${base}/${path}`,
      path,
      name: name ?? ownName,
      ownName,
      type,
      isLight: type === 'deviceLight',
      isSimulated: own !== undefined && hasLabel(own, Label.simulated),
      room: room && layout.of(room).is === 'room' ? room : undefined,
      ...standingOf(resources.get(topOf(path, 1)), modules, trouble),
      modules,
    };
  };
  const others = [...parts].flatMap(([path, members]) => {
    const own = resources.get(path);
    const isApplication = !path.includes('/');
    const isSettling = Math.abs(Date.now() - (timeOf(own?.resource.lt) ?? 0)) < SETTLING_MS;
    let trouble = troubles.get(path);
    if (members.length > MOST_MODULES) trouble ??= `only ${MOST_MODULES} of its ${members.length} modules are shown`;
    if (members.length === 0 && !isSettling) {
      trouble ??= isApplication
        ? `it has joined and shows nothing; each device, module and container ${LINK_THE_POLICY}`
        : `it shows no module; each ${LINK_THE_POLICY}`;
    }
    if (isApplication && members.length === 0 && !trouble) return [];
    const bare = members.length > 0 ? 'container' : 'application';
    const modules = members.slice(0, MOST_MODULES).map(([each, found]) => moduleOf(sources, path, each, found));
    return [device(path, own && !isApplication ? typeOf(own) : bare, own ? ownNameOf(own) : path, modules, trouble)];
  });
  const guides = [...lights].map(([path, state]) =>
    device(path, 'deviceLight', nameOfLight(path), [lightAt(sources, path, state)]),
  );
  return [...guides, ...others];
}
