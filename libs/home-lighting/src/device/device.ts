import type { Application } from 'onem2m-kit/ae';
import {
  badRequest,
  EventType,
  formatTimestamp,
  isRecord,
  messageOf,
  type Notification,
  Operation,
  standardModel,
} from '#core';
import { Label } from '../names.js';
import {
  checkValues,
  classOf,
  type DataPoints,
  type DeviceDescription,
  type DeviceValues,
  modulesOf,
} from './description.js';
import { ModuleState, type Remembered, type StoredModule } from './module-state.js';
import { ensure, send } from './requests.js';
import { COMMANDS, type StoredFlex, type StoredTree } from './stored-tree.js';

/** A day's plot needs the value from before its start too. `mni` allows a reading a minute. */
const HISTORY = { fcied: true, mia: 2 * 24 * 3600, mni: 3000 };
const FAULT = 'cod:fauDn';
const NOT_REACHABLE = 1;
/** Readings beyond so many that wait for the CSE are left out of the history; the newest is always written. */
const MOST_WAITING = 1000;

const orNull = (labels: readonly string[] = []): readonly string[] | null => (labels.length > 0 ? labels : null);

export type Memory = Record<string, Remembered>;

/** What a device needs of the `Devices` that holds it. */
export interface Holder {
  readonly isBridge: boolean;
  /** Undefined until the application has started. */
  application(): Application | undefined;
  /** Compares all devices with the CSE, soon and until that succeeds. */
  repair(): void;
  remember(): Promise<void>;
}

interface Module {
  readonly root: string;
  readonly name: string;
  readonly state: ModuleState;
  isControl: boolean;
  hasHistory: boolean;
  /** The registration in which its resource was found or made. */
  storedIn?: AbortSignal;
  /** The one in which it has subscribed. */
  subscribedIn?: AbortSignal;
}

/** One device of an application. `Devices.add` makes it. */
export class Device {
  /** The name of its resource. */
  readonly id: string;
  readonly #holder: Holder;
  readonly #modules = new Map<string, Module>();
  #description: DeviceDescription;
  /** Two queues, so that a handler may wait for its own report. */
  #writing: Promise<unknown> = Promise.resolve();
  #commanding: Promise<unknown> = Promise.resolve();
  #waitingWrites = 0;
  #waitingCommands = 0;
  #isRemoved = false;

  /** @internal */
  constructor(id: string, description: DeviceDescription, holder: Holder) {
    this.id = id;
    this.#holder = holder;
    this.#description = description;
    // Made later, it would cost a reading of all the bridge's devices for each of them.
    if (holder.isBridge) this.#moduleFor(FAULT);
    this.describe(description);
  }

  /** The present values of all its modules. */
  get values(): DeviceValues {
    return Object.fromEntries([...this.#modules].map(([root, { state }]) => [root, state.actual]));
  }

  /**
   * Says what the hardware measured, or what was changed by hand. A value that is the same as before costs no request,
   * unless `at` says when it was measured. Throws at once for a wrong value. The promise never rejects: while the CSE is
   * away, the newest values are kept for its return.
   */
  report(values: DeviceValues, { at }: { readonly at?: Date } = {}): Promise<void> {
    checkValues(values);
    const dgt = formatTimestamp(at?.getTime() ?? Date.now());
    const reports = modulesOf(values).map(([root, points]) => {
      const module = this.#modules.get(root);
      if (!module) throw badRequest(`${this.id} has no module ${root}; add it to the device's controls or readings`);
      return { module, points };
    });
    const writes = reports.map(({ module, points }) => {
      const changes = module.state.report(points);
      const readings = Object.entries(at ? points : changes).filter(([name]) => !module.state.takes(name));
      const isRecorded = module.hasHistory && readings.length > 0 && this.#waitingWrites < MOST_WAITING;
      return this.#settle(module, isRecorded ? { ...Object.fromEntries(readings), dgt } : {});
    });
    return Promise.all(writes).then(() =>
      reports.some(({ module }) => module.isControl) ? this.#holder.remember() : undefined,
    );
  }

  /** Says whether the hardware answers, in the module `cod:fauDn`. The phone shows an unreachable device as offline. */
  setReachable(isReachable: boolean, reason = 'The device cannot be reached'): Promise<void> {
    if (!this.#modules.has(FAULT)) {
      this.#moduleFor(FAULT);
      this.#holder.repair();
    }
    return this.report({
      [FAULT]: isReachable ? { sus: false, code: 0, dc: '' } : { sus: true, code: NOT_REACHABLE, dc: reason },
    });
  }

  /** @internal Modules that stay keep their values. */
  describe(description: DeviceDescription): void {
    this.#description = description;
    const [controls, readings] = [new Map(modulesOf(description.controls)), new Map(modulesOf(description.readings))];
    const roots = new Set([...controls.keys(), ...readings.keys()]);
    for (const root of this.#modules.keys()) if (!roots.has(root) && root !== FAULT) this.#modules.delete(root);
    for (const root of roots) {
      const module = this.#moduleFor(root);
      const [control, reading] = [controls.get(root), readings.get(root)];
      module.isControl = control !== undefined;
      module.hasHistory = reading !== undefined;
      module.state.takes = (name) => control !== undefined && !Object.hasOwn(reading ?? {}, name);
      module.state.actual = { ...control, ...reading, ...module.state.actual };
    }
  }

  /** @internal */
  get memory(): Memory {
    return Object.fromEntries(this.#controls().map(({ root, state }) => [root, state.remembered]));
  }

  /** @internal Takes up the values of the last run, and has the hardware show them. */
  async resume(memory: Memory = {}): Promise<void> {
    const controls = this.#controls();
    for (const { root, state } of controls) if (memory[root]) state.restore(memory[root]);
    if (controls.length === 0) return;
    await this.#command(Object.fromEntries(controls.map(({ root, state }) => [root, state.actual])));
  }

  /** @internal Resolves when it has stopped writing. */
  async end(): Promise<void> {
    this.#isRemoved = true;
    await this.#writing;
  }

  /** @internal Makes the CSE's resources fit the device, and carries out the commands that were missed. */
  putRight(ae: Application, { devices, subscribed }: StoredTree): Promise<void> {
    return this.#inTurn(async () => {
      const address = `${ae.address}/${this.id}`;
      const { kind, name, labels = [] } = this.#description;
      const lbl = [...labels, ...(name ? [Label.name + encodeURIComponent(name.toWellFormed())] : [])];
      const found = await ensure(ae, kind, ae.address, this.id, devices.get(this.id), {
        lbl: orNull(lbl),
      });
      const names = new Set([...this.#modules.values()].map((module) => module.name));
      for (const [other, { root }] of found.children) {
        // Only what an earlier description had is removed. It has the name of its class.
        const isOutdated = !names.has(other) && root !== FAULT && other === standardModel.resource(root)?.long;
        if (isOutdated) await ae.delete(`${address}/${other}`);
      }
      for (const module of [...this.#modules.values()]) {
        await this.#putModuleRight(ae, module, address, found.children.get(module.name), subscribed);
      }
    });
  }

  async #putModuleRight(
    ae: Application,
    module: Module,
    parent: string,
    found: StoredFlex | undefined,
    subscribed: ReadonlySet<string>,
  ): Promise<void> {
    const { root, name, state } = module;
    const { signal } = ae;
    const address = `${parent}/${name}`;
    if (module.storedIn !== signal) state.forgetTags();
    const initial = state.actual;
    const stored = await ensure(
      ae,
      root,
      parent,
      name,
      found,
      module.hasHistory ? { ...HISTORY, lbl: orNull(this.#description.labels) } : {},
      initial,
    );
    const catchUp = (attributes: StoredModule): void => {
      const missed = state.read(attributes, !this.#holder.isBridge);
      if (missed) void this.#command({ [root]: missed });
    };
    if (stored.isNew) state.wrote(initial, stored.attributes);
    else catchUp(stored.attributes);
    module.storedIn = signal;
    if (module.isControl && (stored.isNew || module.subscribedIn !== signal || !subscribed.has(address))) {
      const subscription = { rn: COMMANDS, enc: { net: [EventType.updated] }, eeno: true };
      // The SDK would read each subscription that is not optional at every check.
      await ae.subscribe(address, subscription, (notification) => this.#hear(ae, module, notification), {
        optional: true,
      });
      module.subscribedIn = signal;
      // Nothing may fall between the reading and the subscription.
      if (!subscribed.has(address)) catchUp(await send(ae, Operation.retrieve, address));
    }
    await this.#write(ae, module, {});
  }

  #hear(ae: Application, module: Module, { nev, cr }: Notification): Promise<void> | undefined {
    const resource = nev?.rep?.[module.root];
    const isOwn = cr === ae.id || cr === `${ae.cse.csi}/${ae.id}`;
    if (isOwn || !isRecord(resource) || this.#isRemoved) return undefined;
    const command = module.state.notified(resource as StoredModule);
    if (command) return this.#command({ [module.root]: command });
    void this.#settle(module);
    return undefined;
  }

  #command(changes: Record<string, DataPoints>): Promise<void> {
    this.#waitingCommands++;
    const turn = this.#commanding.then(async () => {
      await this.#obey(changes);
      this.#waitingCommands--;
      for (const module of this.#controls()) void this.#settle(module);
      await this.#holder.remember();
    });
    this.#commanding = turn;
    return turn;
  }

  async #obey(changes: Record<string, DataPoints>): Promise<void> {
    const commanded = this.#controls().flatMap(({ root, state }) =>
      changes[root] ? [{ state, before: state.actual, command: changes[root] }] : [],
    );
    for (const { state, command } of commanded) state.actual = { ...state.actual, ...command };
    try {
      await this.#description.onCommand?.(changes, this.values);
    } catch (error) {
      this.#holder.application()?.log.warn({ device: this.id, reason: messageOf(error) }, 'a command failed');
      for (const { state, before, command } of commanded) {
        // What the handler has reported meanwhile stands.
        const undone = Object.keys(command).filter((name) => name in before && state.actual[name] === command[name]);
        state.actual = { ...state.actual, ...Object.fromEntries(undone.map((name) => [name, before[name]])) };
      }
    }
  }

  /** Writes a reading, or else whatever the CSE lacks. */
  #settle(module: Module, reading: DataPoints = {}): Promise<void> {
    this.#waitingWrites++;
    return this.#inTurn(async () => {
      this.#waitingWrites--;
      const ae = this.#holder.application();
      if (!ae || module.storedIn?.aborted !== false) return;
      try {
        await this.#write(ae, module, reading);
        if (this.#waitingWrites === 0)
          for (const each of this.#modules.values()) if (each.storedIn === ae.signal) await this.#write(ae, each, {});
      } catch (error) {
        ae.log.debug({ device: this.id, reason: messageOf(error) }, 'a report waits for the CSE');
        module.storedIn = undefined;
        this.#holder.repair();
      }
    });
  }

  async #write(ae: Application, module: Module, reading: DataPoints): Promise<void> {
    const { root, name, state, hasHistory } = module;
    // A command that waits is in the CSE already, and a reading that waits has a turn of its own.
    const isDue = (point: string): boolean => (state.takes(point) ? this.#waitingCommands : this.#waitingWrites) === 0;
    const due = Object.fromEntries(Object.entries(state.unwritten).filter(([point]) => isDue(point)));
    const values = 'dgt' in reading ? reading : due;
    if (Object.keys(values).length === 0) return;
    const body = hasHistory ? { dgt: formatTimestamp(Date.now()), ...values } : values;
    state.wrote(values, await send(ae, Operation.update, `${ae.address}/${this.id}/${name}`, { [root]: body }));
  }

  #inTurn(task: () => Promise<void>): Promise<void> {
    const turn = this.#writing.then(() => (this.#isRemoved ? undefined : task()));
    this.#writing = turn.catch(() => undefined);
    return turn;
  }

  #controls(): Module[] {
    return [...this.#modules.values()].filter(({ isControl }) => isControl);
  }

  #moduleFor(root: string): Module {
    const name = classOf(root, 'moduleclass').long;
    const module = this.#modules.get(root) ?? {
      root,
      name,
      state: new ModuleState(),
      isControl: false,
      hasHistory: false,
    };
    this.#modules.set(root, module);
    return module;
  }
}
