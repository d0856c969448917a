/** The gateway's part: it finds what the joined applications hold, and keeps the groups through which phones reach it. */
import { setTimeout as sleep } from 'node:timers/promises';
import { type Application, OneM2MError } from 'onem2m-kit/ae';
import { EventType, ResourceType } from '#core';
import { Label, Name } from '../names.js';
import { ALL_LIGHTS, Contents } from './contents.js';
import { byPath, holdsReadings, isLightContainer } from './devices.js';
import { Layout, readEdits } from './layout.js';
import { isGuideLight } from './requests.js';
import {
  type Found,
  hasLabel,
  isAboutTarget,
  mapInTurns,
  orIfRefused,
  pathOf,
  readTree,
  textsIn,
} from './resources.js';

const { ae: AE, container, group, flexContainer, timeSeries } = ResourceType;
const TYPES = [container, group, flexContainer, timeSeries];
/** Below an AE: a device, a sub-device or a module, and a module or an action. */
const LEVELS = 3;
const MOST_OF_ONE_APPLICATION = 1500;
const MOST_IN_ALL = 6000;
/** So many members' answers fit into one body of 1 MiB, also in XML. */
const PART_SIZE = 500;
/** An application joins and creates its resources in a burst, and one survey serves for all of it. */
const GATHER_MS = 250;

export interface DeviceKeeper {
  /** Tells it the AE-IDs of the applications that have joined. It surveys the home if they have changed. */
  admit(ids: readonly string[]): void;
  /** Surveys the home now, or again after the survey under way. */
  survey(): void;
}

/** The joined applications and the gateway's own, with what they hold. As a rule that takes one request. */
async function readApplications(ae: Application, joined: readonly string[]): Promise<Map<string, Found>> {
  const tolerate = (what: string) => (error: unknown) => {
    if (!isAboutTarget(error)) throw error;
    ae.log.debug({ reason: error.message }, `cannot read ${what} at once`);
    return undefined;
  };
  const all = { ty: [AE, ...TYPES], lvl: LEVELS + 1, lim: MOST_IN_ALL };
  const whole = await readTree(ae, '-', all).catch(tolerate('the home'));
  if (whole && whole.next === undefined) return byPath(whole.found);
  // One application's excess must not hide the others.
  const one = { ty: TYPES, lvl: LEVELS, lim: MOST_OF_ONE_APPLICATION };
  const trees = await mapInTurns([ae.id, ...joined], (id) => readTree(ae, id, one).catch(tolerate(id)));
  return byPath(trees.flatMap((tree) => tree?.found ?? []));
}

class Keeper {
  joined: readonly string[] = [];
  #layout?: { readonly version: string; readonly layout: Layout };
  #subscribedTo?: string;
  #told?: string;
  readonly #warned = new Set<string>();
  readonly #acpi: string[];
  readonly #own: string;

  constructor(
    private readonly ae: Application,
    private readonly again: () => void,
    private readonly onChange?: (contents: Contents, survey: () => void) => unknown,
  ) {
    this.#acpi = [`${ae.cse.rn}/${Name.policy}`];
    this.#own = pathOf(ae.address);
  }

  async survey(): Promise<void> {
    const { ae } = this;
    const found = await readApplications(ae, this.joined);
    const resources = this.#ofJoined(found);
    const lights = new Map([...resources].filter(([, each]) => isLightContainer(each)).map(([path]) => [path, null]));
    const layout = await this.#keepLayout(found.get(`${this.#own}/${Name.layout}`));
    const sources = { base: `${ae.cse.csi}/${ae.cse.rn}`, resources, lights, layout };

    const switches = switchGroups(new Contents(sources, []));
    const containers = [...resources].filter(([, each]) => holdsReadings(each)).map(([path]) => path);
    const wanted = new Map(switches).set(Name.readings, [`${this.#own}/${Name.layout}`, ...containers]);
    const own = [Name.group, Name.layout, ...wanted.keys()].map((name) => `${this.#own}/${name}`);
    for (const part of this.#parts([...own, ...resources.keys()])) wanted.set(...part);
    await this.#keepGroups(found, wanted);

    const groups = [...switches].map(([name, members]) => ({ address: `${ae.address}/${name}`, members }));
    const contents = new Contents(sources, groups);
    const ids = [...resources.values()].map(({ resource }) => resource.ri);
    const devices = contents.devices.map(({ room, modules }) => [
      room,
      modules.map(({ values }) => Object.keys(values)),
    ]);
    const structure = JSON.stringify([ids, groups, devices, contents.rooms, layout.all('scene')]);
    if (structure !== this.#told) await this.onChange?.(contents, this.again);
    this.#told = structure;
  }

  #ofJoined(found: ReadonlyMap<string, Found>): Map<string, Found> {
    const counts = new Map<string, number>();
    const kept = new Map<string, Found>();
    for (const [path, each] of found) {
      const [name = ''] = path.split('/');
      const application = found.get(name);
      if (!application || name === this.#own || each.resource.ty === group) continue;
      if (!hasLabel(application, Label.light) && !hasLabel(application, Label.device)) continue;
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      if (count <= MOST_OF_ONE_APPLICATION && kept.size < MOST_IN_ALL) kept.set(path, each);
      else if (!this.#warned.has(name)) {
        this.#warned.add(name);
        const limits = `${MOST_OF_ONE_APPLICATION} resources of one application, and ${MOST_IN_ALL} in all`;
        this.ae.log.warn({ application: name }, `some devices are left out, since a home takes ${limits}`);
      }
    }
    return kept;
  }

  async #keepLayout(found: Found | undefined): Promise<Layout> {
    const { ae } = this;
    const address = `${ae.address}/${Name.layout}`;
    const attributes = { rn: Name.layout, acpi: this.#acpi };
    const { ri, st, cni } = found?.resource ?? (await ae.create('m2m:cnt', ae.address, attributes));
    const isNew = this.#subscribedTo !== ri;
    if (isNew) {
      const enc = { net: [EventType.childCreated, EventType.childDeleted], chty: [ResourceType.contentInstance] };
      const handler = ({ sud }: { sud?: boolean }): void => {
        if (sud) this.#subscribedTo = undefined;
        this.again();
      };
      await ae.subscribe(address, { rn: 'layout_sub', enc }, handler, { optional: true }).catch((error: unknown) => {
        if (!(error instanceof OneM2MError)) throw error;
        ae.log.debug({ reason: error.message }, 'cannot subscribe to the layout');
      });
      this.#subscribedTo = ri;
    }
    const version = JSON.stringify([ri, st, cni]);
    if (this.#layout?.version !== version) {
      this.#layout = { version, layout: new Layout(cni === 0 ? [] : await readEdits(ae, address)) };
    }
    return this.#layout.layout;
  }

  /** The first part lists the others, and comes last so that they exist by then. */
  #parts(members: readonly string[]): [string, string[]][] {
    const others = Array.from({ length: Math.ceil(members.length / PART_SIZE) - 1 }, (_, i): [string, string[]] => [
      `${Name.everything}_${i + 2}`,
      members.slice((i + 1) * PART_SIZE, (i + 2) * PART_SIZE),
    ]);
    const first = [...members.slice(0, PART_SIZE), ...others.map(([name]) => `${this.#own}/${name}`)];
    return [...others, [Name.everything, first]];
  }

  /** Not by `ensure`, since the SDK would then ask for each group at every check. The survey has shown them all. */
  async #keepGroups(found: ReadonlyMap<string, Found>, wanted: ReadonlyMap<string, readonly string[]>): Promise<void> {
    const { ae } = this;
    // Some CSEs give members back by their resource ID.
    const paths = new Map([...found].map(([path, { resource }]) => [resource.ri, path]));
    for (const [rn, members] of wanted) {
      const mid = members.map((path) => `${ae.cse.rn}/${path}`);
      const existing = found.get(`${this.#own}/${rn}`);
      const present = textsIn(existing?.resource.mid).map((member) => paths.get(member) ?? pathOf(member));
      const lbl = [rn.startsWith(Name.everything) ? Label.everything : Label.derived];
      if (!existing) await ae.create('m2m:grp', ae.address, { rn, acpi: this.#acpi, lbl, mnm: MOST_IN_ALL, mid });
      else if (present.sort().join() !== members.toSorted().join()) {
        await ae.update('m2m:grp', `${ae.address}/${rn}`, { mid });
      }
    }
    for (const [path, each] of found) {
      const isOwn = path === `${this.#own}/${each.resource.rn}` && each.resource.ty === group;
      if (!isOwn || wanted.has(each.resource.rn)) continue;
      if (!hasLabel(each, Label.derived) && !hasLabel(each, Label.everything)) continue;
      await ae.delete(`${ae.cse.rn}/${path}`).catch(orIfRefused(undefined));
    }
  }
}

/** One body fans out to one spelling of the switch only, so all lights and each room have a group for each spelling. */
function switchGroups(contents: Contents): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const area of [ALL_LIGHTS, ...contents.rooms.map(({ id }) => id)]) {
    for (const { module, changes } of contents.commandsToSwitch(area, 'ON') ?? []) {
      if (isGuideLight(module) && area === ALL_LIGHTS) continue;
      const spelling = isGuideLight(module) ? ['containers'] : [module.root.split(':')[0], ...Object.keys(changes)];
      const name = [area, ...spelling].join('_');
      groups.set(name, [...(groups.get(name) ?? []), module.path]);
    }
  }
  return groups;
}

/**
 * For the gateway's set-up, once its policy and its group of lights exist. It surveys the home after each of the SDK's
 * checks, and the CSE brings one about when a device or a module links the policy. `onChange` runs after the first
 * survey, and whenever devices, modules, rooms or scenes have changed. It may ask for another survey.
 */
export function keepDevices(
  ae: Application,
  onChange?: (contents: Contents, survey: () => void) => unknown,
): DeviceKeeper {
  let [isDue, delay] = [false, 0];
  const run = ae.onCheck(async () => {
    await sleep(delay);
    if (!isDue || ae.signal.aborted) return;
    [isDue, delay] = [false, GATHER_MS];
    await keeper.survey().catch((error: unknown) => {
      isDue = true;
      throw error;
    });
  });
  const survey = (): void => {
    isDue = true;
    run();
  };
  const keeper: Keeper = new Keeper(ae, survey, onChange);
  ae.onCheck(survey);
  survey();
  return {
    survey,
    admit(ids) {
      if (ids.join() === keeper.joined.join()) return;
      keeper.joined = ids;
      survey();
    },
  };
}
