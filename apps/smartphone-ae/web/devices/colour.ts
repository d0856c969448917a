/** Red, green and blue, each from 0 to 255. */
export type Rgb = Readonly<Record<'red' | 'green' | 'blue', number>>;

/** The hue in degrees and the saturation in percent. How bright a lamp shines is a module of its own. */
export interface Shade {
  readonly hue: number;
  readonly saturation: number;
}

export function rgbOf({ hue, saturation }: Shade): Rgb {
  const channel = (offset: number): number => {
    const sector = (offset + hue / 60) % 6;
    return Math.round(255 * (1 - (saturation / 100) * Math.max(0, Math.min(sector, 4 - sector, 1))));
  };
  return { red: channel(5), green: channel(3), blue: channel(1) };
}

export function shadeOf({ red, green, blue }: Rgb): Shade {
  const top = Math.max(red, green, blue);
  const spread = top - Math.min(red, green, blue);
  if (spread === 0) return { hue: 0, saturation: 0 };
  const sector =
    top === red ? (green - blue) / spread : top === green ? 2 + (blue - red) / spread : 4 + (red - green) / spread;
  return { hue: Math.round(60 * sector + 360) % 360, saturation: Math.round((100 * spread) / top) };
}

export const HUES = { Red: 0, Orange: 30, Yellow: 55, Green: 125, Turquoise: 180, Blue: 220, Purple: 275, Pink: 320 };

export function hueName(hue: number): string {
  const distance = (other: number): number => 180 - Math.abs(Math.abs(hue - other) - 180);
  return Object.entries(HUES).reduce((best, each) => (distance(each[1]) < distance(best[1]) ? each : best))[0];
}

/** A hue as the page paints it: softer than a screen's pure colours. */
export const paintOf = (hue: number): string => `hsl(${hue} 82% 64%)`;

/** A white light's colour, exaggerated so that warm and cool can be told apart, and neither looks grey. */
export function paintOfWhite(kelvin: number): string {
  if (kelvin > 5000) return '#a5d0ff';
  return `hsl(${Math.round(Math.max(30, 30 + (kelvin - 2000) / 150))} 100% 66%)`;
}
