/** One device of the home that stands for a Zigbee device, or for one of its endpoints. */
import type { Logger } from 'onem2m-kit/ae';
import type { DataPoints, DeviceDescription } from '../device/description.js';
import type { Device } from '../device/device.js';
import type { Devices } from '../device/devices.js';
import type { Message } from './attribute-output.js';
import { Controller } from './controller.js';
import type { DeviceLink } from './device-link.js';
import type { ModuleClass, Part } from './mapping.js';
import { type Rate, Throttle } from './throttle.js';

const BUTTON = 'cod:pusBn';
const EVENTS: Rate = { burst: 20, intervalMs: 1000 };
const MEASUREMENTS_AT_ONCE = 5;

export interface Home {
  readonly devices: Devices;
  readonly log: Logger;
  /** Between the stored values of a measurement that keeps changing. */
  readonly intervalMs: number;
}

export class BridgedPart {
  readonly #part: Part;
  readonly #home: Home;
  readonly #device: Device;
  readonly #controller?: Controller;
  readonly #throttles = new Map<ModuleClass, Throttle>();

  /** `afterCommand` must have `show` called, so that a command that led to nothing is taken back. */
  constructor(part: Part, link: DeviceLink, home: Home, afterCommand: () => void) {
    this.#part = part;
    this.#home = home;
    const controller = (this.#controller = part.controls && new Controller(part.controls, link));
    // A battery's level is a measurement, though the module has an alarm too.
    const measured = new Set(part.readings.filter(({ isEvent }) => !isEvent).map(({ module }) => module));
    for (const module of [...part.readings.map((each) => each.module), ...(part.button ? ([BUTTON] as const) : [])]) {
      const rate = measured.has(module) ? { burst: MEASUREMENTS_AT_ONCE, intervalMs: home.intervalMs } : EVENTS;
      this.#throttles.set(module, new Throttle(rate, (points) => void this.#device.report({ [module]: points })));
    }
    const description: DeviceDescription = {
      kind: part.kind,
      name: part.name,
      controls: controller?.modules,
      readings: Object.fromEntries([...this.#throttles.keys()].map((module) => [module, {}])),
      onCommand: (changes, values) => {
        controller?.command(changes, values);
        home.log.debug({ device: part.name, changes }, 'command');
        afterCommand();
      },
    };
    this.#device = home.devices.add(part.id, description);
  }

  get id(): string {
    return this.#part.id;
  }

  /** Takes all that the device has said. */
  show(state: Message): void {
    if (this.#controller) {
      this.#controller.catchUp();
      void this.#device.report(this.#controller.valuesIn(state, this.#device.values));
    }
    for (const [module, throttle] of this.#throttles) {
      const points: DataPoints = {};
      for (const { feature, point, convert } of this.#part.readings.filter((each) => each.module === module)) {
        const value = convert(state[feature.property]);
        if (value !== undefined) points[point] = value;
      }
      throttle.offer(points);
    }
  }

  /** Takes one message, since Zigbee2MQTT gives a button's `action` only once. */
  hear(message: Message): void {
    const action = this.#part.button && message[this.#part.button.property];
    if (typeof action !== 'string' || /^$|release|stop/.test(action)) return;
    for (const pushd of [true, false]) this.#throttles.get(BUTTON)?.offer({ pushd });
  }

  /** Without a cause it is reachable. */
  setUnreachable(cause: string | undefined): void {
    void this.#device.setReachable(cause === undefined, cause);
  }

  close(): void {
    for (const throttle of this.#throttles.values()) throttle.close();
  }

  remove(): void {
    this.close();
    this.#home.devices.remove(this.id);
  }
}
