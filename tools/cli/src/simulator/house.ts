/** The simulated hardware: what the devices measure, and what a hand can do to them. */
import type { Application } from 'onem2m-kit/ae';
import { type Device, Devices, type DeviceValues, Label } from 'onem2m-kit/home-lighting';
import { badRequest, OneM2MError, parseTimestamp, quote, Status } from '#core';
import { DOOR, type Piece, PIECES } from './furniture.js';
import { DAY_MS, humidityAt, lastTimesAt, MINUTE_MS, temperatureAt } from './weather.js';

/** One value of the whole house is measured so often, in turn, since each is a request and a notification. */
const READING_EVERY_MS = 2 * MINUTE_MS;
/** Between the readings that are made up for the time when the simulator did not run. */
const PAST_STEP_MS = 30 * MINUTE_MS;
const MOTION_MS = 5000;
const HEATER_DEGREES = 3;
const [COLDEST, HOTTEST] = [-30, 50];

interface Simulated extends Piece {
  readonly device: Device;
  /** When its temperature was last measured. */
  measuredAt?: number;
  motionTimer?: NodeJS.Timeout;
}

const isOn = ({ device }: Simulated): boolean => device.values['cod:binSh']?.state === true;

function passing({ readings }: Piece, isPassing: boolean): DeviceValues {
  if (readings?.['cod:motSr']) return { 'cod:motSr': { alarm: isPassing } };
  return { 'cod:dooSs': { dooSe: isPassing ? DOOR.open : DOOR.closed } };
}

export class House {
  readonly devices = new Devices();
  readonly #all = new Map<string, Simulated>();

  constructor() {
    for (const [id, piece] of Object.entries(PIECES)) {
      const device = this.devices.add(id, { ...piece, labels: [Label.simulated], onCommand: () => this.#obey(id) });
      this.#all.set(id, { ...piece, device });
      if (piece.isUnreachable) void device.setReachable(false);
    }
    this.devices.removeOthers();
  }

  /** Fills the gap in each history, of a day at most, and goes on measuring until the registration ends. */
  async measure(ae: Application): Promise<void> {
    const all = [...this.#all.values()];
    const thermometers = all.filter(({ climate }) => climate);
    await Promise.all([...thermometers.map((each) => this.#catchUp(ae, each)), ...all.map((each) => this.#rest(each))]);
    const turns = thermometers.flatMap((each) => [
      () => this.#reportTemperature(each, Date.now()),
      () => this.#reportHumidity(each, Date.now()),
    ]);
    let turn = 0;
    ae.every(READING_EVERY_MS, () => turns[turn++ % turns.length]?.());
  }

  /** Yesterday's comings and goings. Only before there are rules, which would take them for news. */
  async recallPassers(): Promise<void> {
    for (const each of this.#all.values()) {
      for (const time of lastTimesAt(each.passedAt ?? [], Date.now())) {
        await each.device.report(passing(each, true), { at: new Date(time) });
        await each.device.report(passing(each, false), { at: new Date(time + 2 * MINUTE_MS) });
      }
    }
  }

  /** What a person in the house does: `switch`, `pass` a motion sensor, `open` or close a door, `warm` or `cool`. */
  async touch(id: string, action: unknown): Promise<void> {
    const each = this.#find(id);
    const { device } = each;
    const { 'cod:binSh': power, 'cod:motSr': motion, 'cod:dooSs': door, 'cod:tempe': thermometer } = device.values;
    if (each.isUnreachable) throw new OneM2MError(Status.targetNotReachable, `${each.name} is unplugged`);
    if (action === 'switch' && power) {
      await Promise.all([device.report({ 'cod:binSh': { state: !power.state } }), this.#reportPower(each)]);
    } else if (action === 'pass' && motion) {
      clearTimeout(each.motionTimer);
      each.motionTimer = setTimeout(() => void device.report(passing(each, false)), MOTION_MS).unref();
      await device.report(passing(each, true), { at: new Date() });
    } else if (action === 'open' && door) {
      await device.report(passing(each, door.dooSe !== DOOR.open));
    } else if ((action === 'warm' || action === 'cool') && thermometer?.curT0 !== undefined) {
      const moved = Math.round(10 * thermometer.curT0 + (action === 'warm' ? 10 : -10)) / 10;
      each.measuredAt = Date.now();
      await device.report({ 'cod:tempe': { curT0: Math.min(Math.max(moved, COLDEST), HOTTEST) } });
    } else {
      const possible = [power && 'switch', motion && 'pass', door && 'open', thermometer && 'warm, cool'];
      throw badRequest(`the action for ${id} must be ${possible.filter(Boolean).join(', ')}; not ${quote(action)}`);
    }
  }

  #find(id: string): Simulated {
    const found = this.#all.get(id);
    if (!found) throw new OneM2MError(Status.notFound, `the simulator has no device ${quote(id)}`);
    return found;
  }

  /** A command that changes nothing cannot fail, which spares the start its warning. */
  #obey(id: string): void {
    const each = this.#find(id);
    if (each.isUnreachable && isOn(each)) throw new Error(`${each.name} is unplugged`);
    void this.#reportPower(each);
  }

  async #reportPower(each: Simulated): Promise<void> {
    if (each.watts) await each.device.report({ 'cod:eneCn': { power: isOn(each) ? each.watts : 0 } });
  }

  /** The last run may have ended while the sensor saw motion. */
  async #rest(each: Simulated): Promise<void> {
    if (each.readings?.['cod:motSr']) await each.device.report(passing(each, false));
  }

  async #catchUp(ae: Application, each: Simulated): Promise<void> {
    const { dgt } = await ae.retrieve('cod:tempe', `${ae.address}/${each.device.id}/temperature`);
    const now = Date.now();
    each.measuredAt = dgt === undefined ? undefined : parseTimestamp(dgt);
    const steps = Math.floor(Math.min(now - (each.measuredAt ?? 0), DAY_MS) / PAST_STEP_MS);
    for (let step = steps - 1; step >= 0; step--) {
      const time = now - step * PAST_STEP_MS;
      const when = { at: new Date(time) };
      await Promise.all([this.#reportTemperature(each, time, when), this.#reportHumidity(each, time, when)]);
    }
  }

  async #reportTemperature(each: Simulated, time: number, when?: { at: Date }): Promise<void> {
    const { climate, device, measuredAt, room } = each;
    if (!climate) return;
    const value = device.values['cod:tempe']?.curT0;
    const last = value === undefined || measuredAt === undefined ? undefined : { value, time: measuredAt };
    const isHeated = [...this.#all.values()].some(
      (other) => other.kind === 'hd:deAHr' && other.room === room && isOn(other),
    );
    each.measuredAt = time;
    await device.report(
      { 'cod:tempe': { curT0: temperatureAt(climate, time, last, isHeated ? HEATER_DEGREES : 0) } },
      when,
    );
  }

  async #reportHumidity({ climate, device }: Simulated, time: number, when?: { at: Date }): Promise<void> {
    if (climate) await device.report({ 'cod:relHy': { relHy: humidityAt(climate, time) } }, when);
  }
}
