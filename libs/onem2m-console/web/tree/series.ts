import type { History } from '../../src/api.js';

export interface Series {
  readonly shape: 'line' | 'steps';
  readonly points: readonly { readonly time: number; readonly level: number; readonly text: string }[];
  /** The marks of the vertical axis, lowest first. */
  readonly marks: readonly (readonly [level: number, label: string])[];
}

const MOST_STATES = 6;
const PAIRS = [
  ['OFF', 'ON'],
  ['off', 'on'],
  ['false', 'true'],
];

function roundMarks(low: number, high: number): Series['marks'] {
  const span = high - low || Math.abs(high) || 1;
  const unit = 10 ** Math.floor(Math.log10(span / 4));
  const step = unit * ([1, 2, 5].find((factor) => span / (unit * factor) <= 5) ?? 10);
  const first = Math.floor(low / step);
  const length = Math.min(8, Math.max(2, Math.ceil(high / step) - first + 1));
  return Array.from({ length }, (_, index) => {
    const level = (first + index) * step;
    return [level, String(Number(level.toPrecision(12)))];
  });
}

/** A line for numbers, steps for a few states, and nothing for free text. Stray values are left out. */
export function seriesOf(history: History): Series | undefined {
  const numbers = history
    .map(([time, text]) => ({ time, text, level: text.trim() === '' ? NaN : Number(text) }))
    .filter(({ level }) => Math.abs(level) < 1e300);
  if (numbers.length > history.length / 2) {
    const levels = numbers.map(({ level }) => level);
    return { shape: 'line', points: numbers, marks: roundMarks(Math.min(...levels), Math.max(...levels)) };
  }
  const pair = PAIRS.find((states) => history.filter(([, text]) => states.includes(text)).length > history.length / 2);
  const states = pair ?? [...new Set(history.map(([, text]) => text))].sort();
  if (states.length === 0 || states.length > MOST_STATES) return undefined;
  const points = history.map(([time, text]) => ({ time, text, level: states.indexOf(text) }));
  return {
    shape: 'steps',
    points: points.filter(({ level }) => level >= 0),
    marks: states.map((state, level) => [level, state]),
  };
}
