import { randomBytes } from 'node:crypto';
import { type Application, OneM2MError, Status } from 'onem2m-kit/ae';
import { badRequest, isRecord, messageOf, quote } from '#core';
import type { LightState } from '../light-state.js';
import { Name } from '../names.js';
import { Commands } from './commands.js';
import { ALL_LIGHTS, isSettable, settingsOf } from './contents.js';
import type { Device, Module } from './devices.js';
import { readHistory } from './history.js';
import { checkedName, type Fields, LARGEST_EDIT, type Settings } from './layout.js';
import { switchGroup } from './light.js';
import { type HomeListener, Reader, type ReadOptions } from './reader.js';
import { type Command, commandFor, isGuideLight } from './requests.js';
import { type Found, isAboutTarget, mapInTurns, textsIn } from './resources.js';
import type { Values } from './values.js';
import type { Failure, History, HomeContents } from './view.js';

/** The devices whose present state a scene is to keep, or for each module's address the values to set. */
export type SceneContent = readonly string[] | Readonly<Record<string, Values>>;

/** Without subscriptions, a command reads the home first unless that was done within so long. */
const FRESH_MS = 1000;
const MOST_OF_A_KIND = 100;

const noSuch = (what: string, id: unknown): OneM2MError =>
  new OneM2MError(Status.notFound, `this home has no ${what} ${quote(id)}`);

/**
 * A home's devices, rooms and scenes, for any application that its gateway has admitted. Call `read` first. A device or a
 * module goes by any spelling of its structured address.
 */
export class Home {
  readonly #ae: Application;
  readonly #reader: Reader;
  readonly #commands: Commands;
  #turn: Promise<unknown> = Promise.resolve();
  #readAt = -Infinity;

  /** By default the home is on the application's own CSE. */
  constructor(ae: Application, cseId: string = ae.cse.csi, listener: HomeListener = {}) {
    this.#ae = ae;
    const reader = (this.#reader = new Reader(ae, cseId, listener));
    this.#commands = new Commands(ae, () => reader.contents.groups, this.#put);
  }

  /** The name of its CSEBase, once that is known. */
  get name(): string | undefined {
    return this.#reader.base.split('/').at(-1) || undefined;
  }

  /** Whether its subscriptions need a `read` soon. Undefined while there are none. */
  get isRenewalDue(): boolean | undefined {
    return this.#reader.isRenewalDue;
  }

  /** Discovers and reads everything, and renews subscriptions. Resolves with whether every change will be notified. */
  async read(options: ReadOptions = {}): Promise<boolean> {
    await this.#inTurn(() => this.#reader.read(options));
    return this.#reader.isFollowing;
  }

  stopFollowing(): Promise<void> {
    return this.#reader.stopFollowing();
  }

  view(): HomeContents {
    const { group, lights, contents } = this.#reader;
    return { group, lights: lights.map((light) => light.view()), ...contents.view() };
  }

  /** Whether the view has a group, device, module, room or scene with this `id`. */
  has(id: string): boolean {
    const { group, contents } = this.#reader;
    const known = [contents.device(id), contents.module(id)?.module, ...contents.rooms, ...contents.scenes];
    return id === group || known.some((each) => each?.id === id);
  }

  /** Switches a device, the lights of a room, or with the home's `group` all lights. */
  async switch(target: string, state: LightState): Promise<Failure[]> {
    const reader = this.#reader;
    if (target === reader.group)
      return (await Promise.all([this.#switchGuideLights(target, state), this.#switchDeviceLights(state)])).flat();
    const device = reader.contents.device(target);
    if (!device) await this.#freshen();
    const commands = reader.contents.commandsToSwitch(target, state);
    if (!commands) throw noSuch('device or room', target);
    if (!device) return this.#failuresOf(commands);
    if (commands.length === 0) throw badRequest(`${device.name} has no switch`);
    await Promise.all(this.#send(commands));
    return [];
  }

  /** Sets a module's values, by long name. Calls that come while one is under way are merged, and the last value wins. */
  async set(id: string, values: Values): Promise<void> {
    await Promise.all(this.#send([this.#commandFor(id, values)]));
  }

  /** The last day of one of a module's values. */
  async history(id: string, value: string): Promise<History> {
    return readHistory(this.#ae, this.#module(id), value);
  }

  /** Null gives a device its own name back, or takes it out of its room. */
  async editDevice(id: string, { name, room }: { name?: string | null; room?: string | null }): Promise<void> {
    const fields = { name: name === undefined || name === null ? name : checkedName(name), room };
    if (name === undefined && room === undefined) throw badRequest('give the device a name, a room or both');
    await this.#freshen();
    if (room !== undefined && room !== null) this.#require('room', room);
    await this.#write(this.#device(id).path, fields);
  }

  /** Resolves with its `id`. */
  async addRoom(name: string): Promise<string> {
    const fields = { name: checkedName(name) };
    await this.#freshen();
    return this.#add('room', fields);
  }

  /** By default it keeps how all lights are set now. Resolves with its `id`. */
  async addScene(name: string, content?: SceneContent): Promise<string> {
    const checked = checkedName(name);
    await this.#freshen();
    return this.#add('scene', { name: checked, settings: this.#settingsFor(content) });
  }

  async renameRoom(id: string, name: string): Promise<void> {
    const fields = { name: checkedName(name) };
    await this.#freshen();
    await this.#write(this.#require('room', id), fields);
  }

  async editScene(id: string, { name, content }: { name?: string; content?: SceneContent }): Promise<void> {
    if (name === undefined && content === undefined) throw badRequest('give the scene a name, its devices or both');
    const checked = name === undefined ? undefined : checkedName(name);
    await this.#freshen();
    await this.#write(this.#require('scene', id), {
      name: checked,
      settings: content === undefined ? undefined : this.#settingsFor(content),
    });
  }

  /** A room's devices stay, without a room. */
  async remove(kind: 'room' | 'scene', id: string): Promise<void> {
    await this.#freshen();
    await this.#delete(this.#reader.contents.layout.founders.get(this.#require(kind, id)) ?? []);
    await this.#tidy();
  }

  async applyScene(id: string): Promise<Failure[]> {
    await this.#freshen();
    return this.#failuresOf(this.#reader.contents.commandsToApply(this.#require('scene', id)) ?? []);
  }

  #inTurn(read: () => Promise<void>): Promise<void> {
    const turn = this.#turn.then(async () => {
      await read();
      this.#readAt = performance.now();
    });
    this.#turn = turn.catch(() => undefined);
    return turn;
  }

  get #isStale(): boolean {
    return this.#reader.isRenewalDue === undefined && performance.now() - this.#readAt > FRESH_MS;
  }

  async #freshen(): Promise<void> {
    if (this.#isStale) await this.read();
  }

  readonly #put = (found: Found): void => {
    this.#reader.mirror.put(found);
    this.#reader.changed();
  };

  #device(id: string): Device {
    const device = this.#reader.contents.device(id);
    if (!device) throw noSuch('device', id);
    return device;
  }

  #module(id: string): Module {
    const known = this.#reader.contents.module(id);
    if (!known) throw noSuch('module', id);
    return known.module;
  }

  #require(kind: 'room' | 'scene', id: string): string {
    if (this.#reader.contents.layout.of(id).is !== kind) throw noSuch(kind, id);
    return id;
  }

  #commandFor(id: string, values: Values): Command {
    const module = this.#module(id);
    if (!isSettable(module)) throw badRequest(`${module.name} holds readings, which only its device writes`);
    if (!isRecord(values) || Object.keys(values).length === 0) {
      throw badRequest(`values must be an object such as {"brightness":50}, not ${quote(values)}`);
    }
    return commandFor(module, values);
  }

  /** The promises are in the order of the commands. */
  #send(commands: readonly Command[]): Promise<void>[] {
    const { lights, changed } = this.#reader;
    const updates = this.#commands.send(commands.filter(({ module }) => !isGuideLight(module)));
    return commands.map(async ({ module, changes }) => {
      if (!isGuideLight(module)) return updates.shift();
      await lights.find(({ address }) => address === module.id)?.switch(changes.con as LightState);
      changed();
    });
  }

  /** It rejects only if no command has reached the home. */
  async #failuresOf(commands: readonly Command[]): Promise<Failure[]> {
    const { contents } = this.#reader;
    const failed = (await Promise.allSettled(this.#send(commands))).flatMap((result, index) =>
      result.status === 'rejected' ? [{ error: result.reason as Error, module: commands[index]?.module.id ?? '' }] : [],
    );
    const [first] = failed;
    if (first && failed.length === commands.length && !isAboutTarget(first.error)) throw first.error;
    return failed.map(({ error, module }) => ({
      name: contents.module(module)?.device.name ?? module,
      reason: messageOf(error),
    }));
  }

  async #switchGuideLights(group: string, state: LightState): Promise<Failure[]> {
    const { lights, contents, changed } = this.#reader;
    // A group without members refuses every request.
    if (lights.length === 0 && contents.devices.length > 0) return [];
    const failures = await switchGroup(this.#ae, group, lights, state);
    changed();
    return failures.map(({ light, name, reason }) => ({
      name: (light && contents.device(light)?.name) ?? name,
      reason,
    }));
  }

  async #switchDeviceLights(state: LightState): Promise<Failure[]> {
    const reader = this.#reader;
    if (this.#isStale) await this.#inTurn(() => reader.readDevices());
    const commands = reader.contents.commandsToSwitch(ALL_LIGHTS, state) ?? [];
    return this.#failuresOf(commands.filter(({ module }) => !isGuideLight(module)));
  }

  #settingsFor(content?: SceneContent): Settings {
    const lights = this.#reader.contents.devices.filter(({ isLight }) => isLight).map(({ id }) => id);
    const given: unknown = content === undefined ? lights : content;
    const ids = textsIn(given);
    if (!isRecord(given) && (!Array.isArray(given) || ids.length < given.length)) {
      throw badRequest(`devices must be a list of ids, not ${quote(given)}`);
    }
    const entries = isRecord(given)
      ? Object.entries(given as Settings).map(
          ([id, values]) => [this.#commandFor(id, values).module.path, values] as const,
        )
      : [...new Set(ids)].flatMap((id) => Object.entries(settingsOf(this.#device(id))));
    if (entries.length === 0) throw badRequest('a scene needs a device that can be set, and whose state is known');
    return Object.fromEntries(entries);
  }

  async #add(is: 'room' | 'scene', fields: Fields): Promise<string> {
    if (this.#reader.contents.layout.all(is).length >= MOST_OF_A_KIND) {
      throw badRequest(`a home has at most ${MOST_OF_A_KIND} ${is}s; delete one first`);
    }
    const id = `${is}_${randomBytes(5).toString('hex')}`;
    await this.#write(id, { is, ...fields });
    return id;
  }

  #layoutAddress(): string {
    const { gateway } = this.#reader;
    if (gateway) return `${gateway}/${Name.layout}`;
    throw new OneM2MError(
      Status.notFound,
      "this home's gateway application keeps no names, rooms or scenes; update it",
    );
  }

  async #write(of: string, fields: Fields): Promise<void> {
    const con = JSON.stringify({ of, ...fields });
    if (Buffer.byteLength(con) > LARGEST_EDIT) throw badRequest('that is too much for one scene; choose fewer devices');
    const resource = await this.#ae.create('m2m:cin', this.#layoutAddress(), { cnf: 'application/json:0', con });
    this.#put({ root: 'm2m:cin', resource: { ...resource } });
    await this.#tidy();
  }

  /** What is left over does no harm, and goes after a later edit. */
  async #tidy(): Promise<void> {
    await this.#delete(this.#reader.contents.layout.outdated).catch(() => undefined);
  }

  async #delete(instances: readonly Found[]): Promise<void> {
    await mapInTurns(instances, async (instance) => {
      await this.#ae.delete(`${this.#layoutAddress()}/${instance.resource.rn}`).catch((error: unknown) => {
        if (!(error instanceof OneM2MError) || error.status !== Status.notFound) throw error;
      });
      this.#reader.mirror.forget(instance);
      this.#reader.changed();
    });
  }
}
