import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { History } from '../../src/view.js';
import { call } from '../api.js';
import { counted } from '../names.js';
import type { Reading } from './readings.js';
import { timeOfDay } from './units.js';

type Point = History['points'][number];

const MINUTE = 60_000;
/** A history younger than a day fills the plot, down to this span. */
const LEAST_SPAN_MS = 10 * MINUTE;
const TICK_MINUTES = [3, 10, 30, 60, 180, 360];
/** A value holds until the next. Only values within this share of the plot's width are joined by a slope. */
const SLOPE_PERCENT = 2.5;
/** A sheet that stays open thins out what it has gathered. */
const MAX_POINTS = 1000;

const valueAt = (points: readonly Point[], time: number): number | undefined =>
  points.findLast(([at]) => at <= time)?.[1];

/** The multiples of `minutes` on the local clock. */
function timesIn(since: number, until: number, minutes: number): number[] {
  const first = new Date(since).setSeconds(60, 0);
  const all = Array.from(
    { length: Math.floor((until - first) / MINUTE) + 1 },
    (_, index) => new Date(first + index * MINUTE),
  );
  return all.filter((date) => (60 * date.getHours() + date.getMinutes()) % minutes === 0).map(Number);
}

function extremesOf(points: readonly Point[]): [Point, Point] {
  return [points.reduce((a, b) => (b[1] < a[1] ? b : a)), points.reduce((a, b) => (b[1] > a[1] ? b : a))];
}

function summaryOf({ points, since }: History, { states, format, isRaised }: Reading): string {
  const [start = since] = points[0] ?? [];
  const span = start > since ? `since ${timeOfDay(start)}` : 'all day';
  if (states) {
    const starts = points.filter(([, value], index) => {
      const before = points[index - 1];
      return isRaised(value) && !(before && isRaised(before[1]));
    });
    const last = starts.at(-1);
    return last
      ? `${states[1]} ${counted(starts.length, 'time')}, last at ${timeOfDay(Math.max(since, last[0]))}`
      : `${states[0]} ${span}`;
  }
  const [low, high] = extremesOf(points);
  const told = ([time, value]: Point): string => `${format(value)} at ${timeOfDay(Math.max(since, time))}`;
  return low[1] === high[1] ? `${format(low[1])} ${span}` : `Low ${told(low)}, high ${told(high)}`;
}

function Chart({ history, reading }: { history: History; reading: Reading }): VNode {
  const { until, points } = history;
  const since = Math.max(history.since, Math.min(points[0]?.[0] ?? 0, until - LEAST_SPAN_MS));
  const [pointed, point] = useState<number>();
  const [low, high] = reading.states ? [0, 1] : (extremesOf(points).map(([, value]) => value) as [number, number]);
  const x = (time: number): number => Math.max(0, (100 * (time - since)) / (until - since));
  const y = (value: number): number => {
    if (reading.states) return reading.isRaised(value) ? 0 : 100;
    return low === high ? 50 : 82 - (64 * (value - low)) / (high - low);
  };
  const steps = points.map(([time, value], index) => {
    const before = points[index - 1];
    if (!before) return `M${x(time)} ${y(value)}`;
    return reading.states || x(time) - x(before[0]) > SLOPE_PERCENT
      ? `H${x(time)}V${y(value)}`
      : `L${x(time)} ${y(value)}`;
  });
  const line = `${steps.join('')}H100`;
  const spacing = TICK_MINUTES.find((minutes) => 4.5 * minutes * MINUTE > until - since) ?? 360;
  const ticks = timesIn(since, until, spacing).filter((time) => x(time) > 7 && x(time) < 80);
  const value = pointed === undefined ? undefined : valueAt(points, pointed);
  return (
    <div class={`chart ${reading.states ? 'states' : ''}`} role="img" aria-label={`${reading.label} over the last day`}>
      <div
        class="canvas"
        onPointerMove={({ clientX, currentTarget }) => {
          const { left, width } = currentTarget.getBoundingClientRect();
          point(since + (until - since) * Math.min(1, Math.max(0, (clientX - left) / width)));
        }}
        onPointerLeave={() => point(undefined)}
      >
        <svg viewBox="0 0 100 100" preserveAspectRatio="none">
          <path class="grid" d={ticks.map((time) => `M${x(time)} 0V100`).join('')} />
          {!reading.states && low !== high && <path class="grid" d={`M0 ${y(low)}H100M0 ${y(high)}H100`} />}
          <path class="area" d={`${line}V100H${x(points[0]?.[0] ?? until)}Z`} />
          <path class="line" d={line} />
          {value !== undefined && <path class="cursor" d={`M${x(pointed ?? 0)} 0V100`} />}
        </svg>
        {!reading.states && low !== high && (
          <>
            <span class="bound high">{reading.format(high)}</span>
            <span class="bound low">{reading.format(low)}</span>
          </>
        )}
        {pointed !== undefined && value !== undefined && (
          <span class="pointed" style={{ left: `${x(pointed)}%`, translate: `-${x(pointed)}%` }}>
            {reading.format(value)} at {timeOfDay(pointed)}
          </span>
        )}
      </div>
      <div class="axis">
        {ticks.map((time) => (
          <span key={time} style={{ left: `${x(time)}%` }}>
            {timeOfDay(time)}
          </span>
        ))}
        <span class="now">Now</span>
      </div>
    </div>
  );
}

function Table({ history, reading }: { history: History; reading: Reading }): VNode {
  const { points, since } = history;
  const changes = points.filter(([, value], index) => value !== points[index - 1]?.[1]);
  const hourly = timesIn(since, history.until, 60).flatMap((time): Point[] => {
    const value = valueAt(points, time);
    return value === undefined ? [] : [[time, value]];
  });
  const rows = reading.states || changes.length <= 24 ? changes : hourly;
  return (
    <details class="values">
      <summary>Show as a table</summary>
      <table>
        <tr>
          <th scope="col">Time</th>
          <th scope="col">{reading.label}</th>
        </tr>
        {rows.toReversed().map(([time, value], index) => (
          <tr key={index}>
            <td>{timeOfDay(Math.max(since, time))}</td>
            <td>{reading.format(value)}</td>
          </tr>
        ))}
      </table>
    </details>
  );
}

/** The last day of a reading. It is fetched once, and then grows by the values that the page hears of. */
export function Plot({ reading, isSimulated }: { reading: Reading; isSimulated: boolean }): VNode {
  const { module, key, number } = reading;
  const [history, setHistory] = useState<History | Error>();
  useEffect(() => {
    const query = new URLSearchParams({ module: module.id, value: key });
    call<History>('GET', `api/history?${query}`).then(setHistory, setHistory);
  }, [module.id, key]);
  useEffect(() => {
    const time = module.changedAt;
    if (!history || history instanceof Error || number === undefined || time === undefined) return;
    if (time <= (history.points.at(-1)?.[0] ?? history.since) || number === history.points.at(-1)?.[1]) return;
    const kept = history.points.filter((_, index, { length }) => length < MAX_POINTS || index % 2 === 0);
    setHistory({ ...history, until: Math.max(time, history.until), points: [...kept, [time, number]] });
  }, [history, number, module.changedAt]);

  if (!history) return <p class="plot waiting detail">Reading the last day…</p>;
  if (history instanceof Error) return <p class="plot detail bad">The last day cannot be read: {history.message}</p>;
  if (history.points.length === 0) return <p class="plot detail">Nothing was recorded in the last day.</p>;
  return (
    <div class="plot">
      {history.points.length > 1 && <Chart history={history} reading={reading} />}
      <p class="detail">
        {isSimulated && <b>Simulated data. </b>}
        {summaryOf(history, reading)}.
      </p>
      {history.points.length > 1 && <Table history={history} reading={reading} />}
    </div>
  );
}
