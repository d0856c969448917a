/** Translates between the modules of a light or relay and its Zigbee properties, both ways. */
import { isRecord } from '#core';
import type { DeviceValues } from '../device/description.js';
import type { Message } from './attribute-output.js';
import { fromHueSaturation, fromXy, isSameColour, type Rgb, toHueSaturation, toXy } from './colour.js';
import type { DeviceLink } from './device-link.js';
import type { Feature } from './listing.js';
import type { Controls } from './mapping.js';

const WHITE: Rgb = [255, 255, 255];
const HIGHEST_LEVEL = 254;
/** A scene sets a colour and a colour temperature in any order, and a bulb shows only one of them. */
const SCENE_MS = 1000;

const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);
const isNumber = (value: unknown): value is number => Number.isFinite(value);
/** Kelvin to mired, and back. */
const reciprocal = (value: number): number => Math.round(1e6 / Math.max(value, 1));

function rgbOf({ 'cod:color': colour }: DeviceValues): Rgb {
  return [colour?.red ?? 0, colour?.green ?? 0, colour?.blue ?? 0];
}

/** `color_mode` has the same endpoint suffix as the property beside it. */
function modeIn(state: Message, { endpoint }: Feature): unknown {
  return state[endpoint ? `color_mode_${endpoint}` : 'color_mode'];
}

function colourIn(state: Message, feature: Feature): Rgb | undefined {
  const [colour, mode] = [state[feature.property], modeIn(state, feature)];
  if (mode === 'color_temp') return WHITE;
  const { x, y, hue, saturation } = isRecord(colour) ? colour : ({} as Message);
  const byXy = isNumber(x) && isNumber(y) ? fromXy(clamp(x, 0, 1), clamp(y, 0, 1)) : undefined;
  const byHue = isNumber(hue) && isNumber(saturation) ? fromHueSaturation(Math.abs(hue), saturation) : undefined;
  return mode === 'hs' ? (byHue ?? byXy) : (byXy ?? byHue);
}

export class Controller {
  readonly #controls: Controls;
  readonly #link: DeviceLink;
  /** Given while the light is off. Zigbee2MQTT would switch it on for a brightness, and a bulb would ignore a colour. */
  readonly #deferred = new Map<string, unknown>();
  #colouredAt = -Infinity;

  constructor(controls: Controls, link: DeviceLink) {
    this.#controls = controls;
    this.#link = link;
  }

  /** The modules, as yet without values. */
  get modules(): DeviceValues {
    const { brightness, colour, colourTemperature } = this.#controls;
    return {
      'cod:binSh': {},
      'cod:brigs': brightness && {},
      'cod:color': colour && {},
      'cod:slRIo': colourTemperature && {},
    };
  }

  command(changes: DeviceValues, values: DeviceValues): void {
    const { state, brightness, colour, colourTemperature } = this.#controls;
    const isOn = changes['cod:binSh']?.state;
    if (isOn === false) {
      for (const feature of [brightness, colour, colourTemperature])
        if (feature && this.#link.isPending(feature.property))
          this.#defer(feature, this.#link.expected(feature.property));
    }
    const percent = changes['cod:brigs']?.brigs;
    if (brightness && percent !== undefined) {
      // Level 0 would switch it off, which is the switch's business.
      const level = Math.round((percent / 100) * (brightness.max ?? HIGHEST_LEVEL));
      this.#defer(brightness, Math.max(level, brightness.min ?? 1, 1));
    }
    if (changes['cod:color']) this.#tint(values);
    if (changes['cod:slRIo'] && performance.now() - this.#colouredAt > SCENE_MS) this.#whiten(values);
    this.#send(isOn === undefined ? {} : { [state.property]: isOn ? state.on : state.off });
  }

  /** Sends what was deferred, if the light has been switched on by other means. */
  catchUp(): void {
    this.#send({});
  }

  /** What the modules should show, apart from those with a command under way. A value that differs by rounding stays. */
  valuesIn(state: Message, present: DeviceValues): DeviceValues {
    const { state: power, brightness, colour, colourTemperature: white } = this.#controls;
    const isSettled = (feature?: Feature): boolean =>
      !feature || !(this.#link.isPending(feature.property) || this.#deferred.has(feature.property));
    const values: { -readonly [K in keyof DeviceValues]: DeviceValues[K] } = {};

    const shown = state[power.property];
    if (isSettled(power) && (shown === power.on || shown === power.off))
      values['cod:binSh'] = { state: shown === power.on };
    const level = brightness && state[brightness.property];
    if (isSettled(brightness) && isNumber(level))
      values['cod:brigs'] = { brigs: clamp(Math.round((level / (brightness?.max || HIGHEST_LEVEL)) * 100), 1, 100) };
    if (!isSettled(colour) || !isSettled(white)) return values;

    const rgb = colour && colourIn(state, colour);
    if (rgb && !isSameColour(rgb, rgbOf(present))) values['cod:color'] = { red: rgb[0], green: rgb[1], blue: rgb[2] };
    const [mired, kelvin] = [white && state[white.property], present['cod:slRIo']?.colTe];
    // In a colour mode Zigbee2MQTT gives the nearest colour temperature, which is not one to go back to.
    const isWhite = !colour || modeIn(state, colour) === 'color_temp' || kelvin === undefined;
    if (isNumber(mired) && isWhite && reciprocal(kelvin ?? 0) !== mired)
      values['cod:slRIo'] = { colTe: reciprocal(mired) };
    return values;
  }

  #tint(values: DeviceValues): void {
    const { colour, colourTemperature } = this.#controls;
    const rgb = rgbOf(values);
    if (!colour || Math.max(...rgb) === 0) return;
    this.#colouredAt = -Infinity;
    if (Math.min(...rgb) === Math.max(...rgb) && this.#whiten(values)) return;
    this.#colouredAt = performance.now();
    this.#defer(colourTemperature, undefined);
    this.#defer(colour, colour.name === 'color_hs' ? toHueSaturation(rgb) : toXy(rgb));
  }

  /** Whether it has a colour temperature to go to. */
  #whiten({ 'cod:slRIo': report }: DeviceValues): boolean {
    const { colour, colourTemperature: white } = this.#controls;
    if (!white || report?.colTe === undefined) return false;
    this.#defer(colour, undefined);
    this.#defer(white, clamp(reciprocal(report.colTe), white.min ?? 150, white.max ?? 500));
    return true;
  }

  /** Takes the place of any earlier value. Undefined only withdraws that. */
  #defer(feature: Feature | undefined, value: unknown): void {
    if (!feature) return;
    this.#link.withdraw(feature.property);
    if (value === undefined) this.#deferred.delete(feature.property);
    else this.#deferred.set(feature.property, value);
  }

  #send(switching: Message): void {
    const { property, on } = this.#controls.state;
    const isOn = (switching[property] ?? this.#link.expected(property)) === on;
    const changes = { ...switching, ...(isOn && Object.fromEntries(this.#deferred)) };
    if (isOn) this.#deferred.clear();
    if (Object.keys(changes).length > 0) this.#link.command(changes);
  }
}
