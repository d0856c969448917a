import type { CommandResult, Commands, DeviceView, Failure, HomeView, ModuleView, SceneView } from '../src/view.js';
import { call } from './api.js';
import { Connection } from './connection.js';
import { switchesOf } from './devices/controls.js';
import { counted, nameOf, titleOf } from './names.js';

type Values = ModuleView['values'];

/** A command that failed, wholly or for some devices. */
export interface Mishap {
  readonly title: string;
  readonly reasons: readonly string[];
}

/** A command that the server has not answered yet. */
interface Wish {
  readonly home: string;
  readonly target: string;
  readonly name: string;
  /** Follows a name to say that it failed. */
  readonly failed: string;
  /** What the page shows meanwhile, by module. */
  readonly expected: ReadonlyMap<string, Values>;
  readonly send: () => Promise<CommandResult>;
  /** It sets a module, so a later one may take its place. */
  readonly isAdjustment?: boolean;
  readonly success?: string;
}

/** A drag sends at most five commands a second, which a Zigbee lamp can follow. */
const PACE_MS = 200;
const NEWS_MS = 4000;

function mishapOf({ failed }: Wish, failures: readonly Failure[]): Mishap {
  const [only] = failures.length === 1 ? failures : [];
  if (only) return { title: `${titleOf(only.name)} ${failed}`, reasons: [only.reason] };
  const reasons = failures.map(({ name, reason }) => `${titleOf(name)}: ${reason}`);
  return { title: `${counted(failures.length, 'device')} ${failed}`, reasons };
}

/** The page's state: the server's latest view, overlaid with the commands that it has not answered yet. */
export class Remote {
  readonly connection: Connection;
  mishap?: Mishap;
  news?: string;
  private wishes: Wish[] = [];
  private newsTimer?: ReturnType<typeof setTimeout>;
  /** By home: the wish that was sent last, for as long as the next must wait. */
  private readonly sending = new Map<string, Wish>();

  constructor(private readonly changed: () => void) {
    this.connection = new Connection(changed);
  }

  homes(): readonly HomeView[] {
    const overlay = (module: ModuleView): ModuleView => ({
      ...module,
      values: this.wishes.reduce((values, { expected }) => ({ ...values, ...expected.get(module.id) }), module.values),
    });
    return (this.connection.view?.homes ?? []).map((home) => ({
      ...home,
      devices: home.devices.map((device) => ({ ...device, modules: device.modules.map(overlay) })),
    }));
  }

  /** Takes the ID of a module, a device, a room, a group or a scene. */
  isBusy(id: string | undefined): boolean {
    return this.wishes.some(({ target }) => target === id);
  }

  /** Switches a device, a room or a home's group, which reaches `devices`. */
  switch(home: HomeView, target: { id: string; name: string }, devices: readonly DeviceView[], on: boolean): void {
    const switches = devices.filter(({ online }) => online).flatMap(switchesOf);
    this.enqueue({
      home: home.id,
      target: target.id,
      name: target.name,
      failed: `did not switch ${on ? 'on' : 'off'}`,
      expected: new Map(switches.map(({ id }) => [id, { powerState: on }])),
      send: () => this.command('PUT /api/state', { target: target.id, state: on ? 'ON' : 'OFF' }),
    });
  }

  /** Sets values of a module. Of those that wait their turn, only the last is sent. */
  adjust(home: HomeView, device: DeviceView, module: ModuleView, wanted: Values): void {
    const last = this.wishes.findLast((wish) => wish.home === home.id);
    const outdated = last?.target === module.id && last !== this.sending.get(home.id) ? last : undefined;
    const values = { ...outdated?.expected.get(module.id), ...wanted };
    this.wishes = this.wishes.filter((wish) => wish !== outdated);
    this.enqueue({
      home: home.id,
      target: module.id,
      name: nameOf(device),
      failed: 'did not change',
      expected: new Map([[module.id, values]]),
      send: () => this.command('PUT /api/module', { module: module.id, values }),
      isAdjustment: true,
    });
  }

  apply(home: HomeView, { id, name }: SceneView): void {
    this.enqueue({
      home: home.id,
      target: id,
      name,
      failed: 'was not set',
      expected: new Map(),
      send: () => this.command('POST /api/scene/apply', { scene: id }),
      success: `${name} is set`,
    });
  }

  /** Sends a command at once. The caller tells of its failure. */
  async command<Route extends keyof Commands>(route: Route, body: Commands[Route]): Promise<CommandResult> {
    const [method = '', path = ''] = route.split(' ');
    const result = await call<CommandResult>(method, path, body);
    this.connection.accept(result.view);
    this.changed();
    return result;
  }

  /** Says for a moment that something has worked. */
  announce(news: string): void {
    this.news = news;
    clearTimeout(this.newsTimer);
    this.newsTimer = setTimeout(() => {
      this.news = undefined;
      this.changed();
    }, NEWS_MS);
    this.changed();
  }

  /** Says that something has failed, until that is dismissed or the next command is given. */
  complain(title: string, reason: string): void {
    this.mishap = { title, reasons: [reason] };
    this.changed();
  }

  dismiss(): void {
    this.mishap = undefined;
    this.changed();
  }

  private enqueue(wish: Wish): void {
    this.wishes.push(wish);
    // An alert that came and went with each step of a drag would be read out each time.
    if (!this.sending.has(wish.home)) this.mishap = undefined;
    this.changed();
    void this.deliver(wish.home);
  }

  /** A home's commands go one at a time, so that the last one is also the last to arrive. */
  private async deliver(home: string): Promise<void> {
    const wish = this.wishes.find((each) => each.home === home);
    if (!wish || this.sending.has(home)) return;
    this.sending.set(home, wish);
    const pause = wish.isAdjustment ? new Promise((resolve) => setTimeout(resolve, PACE_MS)) : undefined;
    const failures = await wish.send().then(
      (result) => result.failures,
      (error: Error) => [{ name: wish.name, reason: error.message }],
    );
    if (failures.length > 0) this.mishap = mishapOf(wish, failures);
    else if (wish.success) this.announce(wish.success);
    this.wishes = this.wishes.filter((each) => each !== wish);
    this.changed();
    await pause;
    this.sending.delete(home);
    void this.deliver(home);
  }
}

/** What each part of a home's screens is given. */
export interface HomeProps {
  readonly home: HomeView;
  readonly remote: Remote;
  /** The home cannot be reached, and the page has said so. */
  readonly disabled: boolean;
}
