import type { Application, State } from 'onem2m-kit/ae';
import { messageOf, standardModel } from '#core';
import { joinHome } from '../join-home.js';
import { checkDescription, type DeviceDescription } from './description.js';
import { Device, type Holder, type Memory } from './device.js';
import { readTree } from './stored-tree.js';

/** How many devices are put right side by side. */
const AT_ONCE = 8;

export interface DevicesOptions {
  /**
   * The hardware keeps its own state, as that behind a bridge does. Nothing is then remembered in `--data`, and what the
   * CSE holds at start-up is not a command.
   */
  readonly isBridge?: boolean;
}

/**
 * An application's devices, as TS-0023 models them. They join the home, come back when the CSE loses them, and cost no
 * request while nothing happens. Pass `start` and `setUp` to `runApp`, with the label `Label.device`.
 */
export class Devices {
  readonly #devices = new Map<string, Device>();
  /** Removed here, and perhaps not yet in the CSE. */
  readonly #removed = new Map<string, Promise<void>>();
  readonly #holder: Holder;
  #removesOthers = false;
  #ae?: Application;
  #state?: State<{ devices: Record<string, Memory> }>;
  #repair?: () => void;
  #repairing: Promise<unknown> = Promise.resolve();

  constructor({ isBridge = false }: DevicesOptions = {}) {
    this.#holder = {
      isBridge,
      application: () => this.#ae,
      repair: () => this.#repair?.(),
      remember: () => this.#remember(),
    };
  }

  /** Adds a device, at any time. With an ID that it has already, that device gets the new name and modules. */
  add(id: string, description: DeviceDescription): Device {
    checkDescription(id, description);
    let device = this.#devices.get(id);
    if (device) device.describe(description);
    else {
      this.#devices.set(id, (device = new Device(id, description, this.#holder)));
      if (this.#state) void this.#resume(device);
    }
    this.#repair?.();
    return device;
  }

  get(id: string): Device | undefined {
    return this.#devices.get(id);
  }

  /** Removes a device from the home, with its history. */
  remove(id: string): void {
    this.#removed.set(id, this.#devices.get(id)?.end() ?? Promise.resolve());
    this.#devices.delete(id);
    void this.#remember();
    this.#repair?.();
  }

  /** From now on, removes the devices of earlier runs that have not been added. Call it once all have been. */
  removeOthers(): void {
    this.#removesOthers = true;
    this.#repair?.();
  }

  /** Restores the remembered values. Unless it is a bridge, this opens the application's state. */
  readonly start = async (ae: Application): Promise<void> => {
    this.#ae = ae;
    if (this.#holder.isBridge) return;
    this.#state = await ae.openState({ devices: {} });
    await Promise.all([...this.#devices.values()].map((device) => this.#resume(device)));
  };

  /** Joins the home, and stores the devices. */
  readonly setUp = async (ae: Application): Promise<void> => {
    this.#ae = ae;
    await joinHome(ae);
    // A routine check means that nothing was deleted and no notification was lost.
    this.#repair = ae.onCheck(({ isRoutine }) => (isRoutine ? undefined : this.#putRight(ae)));
    // One device that the CSE refuses must not keep the others from working.
    await this.#putRight(ae).catch(this.#repair);
  };

  #putRight(ae: Application): Promise<void> {
    const turn = this.#repairing.then(async () => {
      const removed = [...this.#removed];
      await Promise.all(removed.map(([, ending]) => ending));
      const tree = await readTree(ae);
      for (const [id, { root }] of tree.devices) {
        const isDevice = String(standardModel.resource(root)?.specialization).includes('.device.');
        const isOther = this.#removesOthers && isDevice && !this.#devices.has(id);
        if (!isOther && !removed.some(([each]) => each === id)) continue;
        await ae.delete(`${ae.address}/${id}`);
        tree.devices.delete(id);
      }
      for (const [id, ending] of removed) if (this.#removed.get(id) === ending) this.#removed.delete(id);

      const failures: unknown[] = [];
      const queue = [...this.#devices.values()].filter(({ id }) => !this.#removed.has(id)).values();
      const work = async (): Promise<void> => {
        for (const device of queue) await device.putRight(ae, tree).catch((error: unknown) => failures.push(error));
      };
      await Promise.all(Array.from({ length: AT_ONCE }, work));
      await this.#remember();
      if (failures.length > 0) throw failures[0];
    });
    this.#repairing = turn.catch(() => undefined);
    return turn;
  }

  #resume(device: Device): Promise<void> {
    const remembered = this.#state?.data.devices ?? {};
    return device.resume(Object.hasOwn(remembered, device.id) ? remembered[device.id] : undefined);
  }

  /** Those that have not been added in this run may still be, so their values stay. */
  async #remember(): Promise<void> {
    if (!this.#state) return;
    const before = this.#state.data.devices;
    const kept = Object.entries(before).filter(([id]) => !this.#removesOthers && !this.#removed.has(id));
    const devices = Object.fromEntries([
      ...kept,
      ...[...this.#devices].map(([id, { memory }]) => [id, memory] as const),
    ]);
    if (JSON.stringify(devices) === JSON.stringify(before)) return;
    await this.#state.save({ devices }).catch((error: unknown) => {
      this.#ae?.log.warn({ reason: messageOf(error) }, "cannot save the devices' values");
    });
  }
}
