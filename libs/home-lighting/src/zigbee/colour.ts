/** Between sRGB, which TS-0023's colour module holds, and Zigbee's two colour spaces. Brightness is no part of either. */

/** Each from 0 to 255. */
export type Rgb = readonly [red: number, green: number, blue: number];
type Matrix = readonly [Rgb, Rgb, Rgb];

/** IEC 61966-2-1. */
const TO_XYZ: Matrix = [
  [0.4124, 0.3576, 0.1805],
  [0.2126, 0.7152, 0.0722],
  [0.0193, 0.1192, 0.9505],
];
const FROM_XYZ: Matrix = [
  [3.2406, -1.5372, -0.4986],
  [-0.9689, 1.8758, 0.0415],
  [0.0557, -0.204, 1.057],
];
/** More than Zigbee's rounding changes a channel. */
const ROUNDING = 8;

const each = ([a, b, c]: Rgb, change: (value: number) => number): Rgb => [change(a), change(b), change(c)];
const dot = (a: Rgb, b: Rgb): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const times = ([a, b, c]: Matrix, vector: Rgb): Rgb => [dot(a, vector), dot(b, vector), dot(c, vector)];
/** With its largest channel at 1. */
const brightest = (rgb: Rgb): Rgb => each(rgb, (value) => Math.max(value, 0) / (Math.max(...rgb) || 1));
const inBytes = (rgb: Rgb): Rgb => each(rgb, (value) => Math.round(value * 255));

export function toXy(rgb: Rgb): { x: number; y: number } {
  const linear = each(brightest(rgb), (v) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4));
  const [x, y, z] = times(TO_XYZ, linear);
  const share = (value: number): number => Number((value / (x + y + z)).toFixed(4));
  return { x: share(x), y: share(y) };
}

export function fromXy(x: number, y: number): Rgb {
  const linear = brightest(times(FROM_XYZ, [x, y, 1 - x - y]));
  return inBytes(each(linear, (v) => (v <= 0.0031308 ? v * 12.92 : 1.055 * v ** (1 / 2.4) - 0.055)));
}

export function toHueSaturation(rgb: Rgb): { hue: number; saturation: number } {
  const [red, green, blue] = brightest(rgb);
  const spread = 1 - Math.min(red, green, blue);
  const [start, lead] = red === 1 ? [6, green - blue] : green === 1 ? [2, blue - red] : [4, red - green];
  return { hue: Math.round(60 * (start + lead / (spread || 1))) % 360, saturation: Math.round(spread * 100) };
}

export function fromHueSaturation(hue: number, saturation: number): Rgb {
  const spread = Math.min(Math.max(saturation / 100, 0), 1);
  return inBytes(
    each([5, 3, 1], (offset) => {
      const sector = (offset + hue / 60) % 6;
      return 1 - spread * Math.max(0, Math.min(sector, 4 - sector, 1));
    }),
  );
}

export function isSameColour(a: Rgb, b: Rgb): boolean {
  const other = inBytes(brightest(b));
  return inBytes(brightest(a)).every((value, index) => Math.abs(value - (other[index] ?? 0)) <= ROUNDING);
}
