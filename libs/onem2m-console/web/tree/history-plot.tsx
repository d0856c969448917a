import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { History } from '../../src/api.js';
import { clockTime, count } from '../format.js';
import { apiPath, download, useLoaded } from '../load.js';
import { Problem } from '../parts.js';
import { type Series, seriesOf } from './series.js';

const LIMITS = [100, 1000, 10_000];
const BOX = { width: 900, height: 200, left: 72, right: 888, top: 14, bottom: 170 };
const MOST_DOTS = 100;
const DAY_MS = 86_400_000;

function Plot({ series: { shape, points, marks } }: { series: Series }): VNode {
  const [pointer, setPointer] = useState<number>();
  const start = points[0]?.time ?? 0;
  const span = (points.at(-1)?.time ?? 0) - start;
  // The last state holds on, so it gets some room.
  const shown = (span || 1000) * (shape === 'steps' ? 1.06 : 1);
  const low = marks[0]?.[0] ?? 0;
  const x = (time: number): number => BOX.left + ((time - start) / shown) * (BOX.right - BOX.left);
  const y = (level: number): number =>
    BOX.bottom - ((level - low) / ((marks.at(-1)?.[0] ?? 0) - low || 1)) * (BOX.bottom - BOX.top);
  const moves = points.map(({ time, level }, index) => {
    const [across, up] = [x(time).toFixed(1), y(level).toFixed(1)];
    return index === 0 ? `M${across} ${up}` : shape === 'steps' ? `H${across}V${up}` : `L${across} ${up}`;
  });
  const path = moves.join('') + (shape === 'steps' ? `H${BOX.right}` : '');
  const current =
    (pointer === undefined ? undefined : points.findLast(({ time }) => x(time) <= pointer)) ?? points.at(-1);
  const timeText = (time: number): string =>
    span > DAY_MS ? new Date(time).toLocaleString() : clockTime(time).slice(0, span < 10_000 ? 12 : 8);
  const follow = ({ clientX, currentTarget }: PointerEvent): void => {
    const { left, width } = (currentTarget as Element).getBoundingClientRect();
    setPointer(((clientX - left) / width) * BOX.width + 4);
  };
  return (
    <>
      <svg
        viewBox={`0 0 ${BOX.width} ${BOX.height}`}
        role="img"
        aria-label={`${shape === 'steps' ? 'Steps' : 'A line'} through ${count(points.length)} values, ending at ${points.at(-1)?.text}`}
        onPointerMove={follow}
        onPointerLeave={() => setPointer(undefined)}
      >
        {marks.map(([level, label]) => (
          <>
            <path class="grid" d={`M${BOX.left} ${y(level)}H${BOX.right}`} />
            <text x={BOX.left - 10} y={y(level) + 4} text-anchor="end">
              {label.length > 9 ? `${label.slice(0, 8)}…` : label}
            </text>
          </>
        ))}
        {(['start', 'middle', 'end'] as const).map((anchor, index) => (
          <text x={x(start + (shown * index) / 2)} y={BOX.height - 6} text-anchor={anchor}>
            {timeText(start + (shown * index) / 2)}
          </text>
        ))}
        {shape === 'steps' && <path class="area" d={`${path}V${BOX.bottom}H${BOX.left}Z`} />}
        <path class="curve" d={path} />
        {points.length <= MOST_DOTS && points.map(({ time, level }) => <circle cx={x(time)} cy={y(level)} r={2.5} />)}
        {current && <circle cx={x(current.time)} cy={y(current.level)} r={5} />}
      </svg>
      <p class="quiet">
        <b>{current?.text}</b> at {current && new Date(current.time).toLocaleString()}
      </p>
    </>
  );
}

/** A container's newest instances in a time range. It loads again when the container's attributes say so. */
export function HistoryPlot({ address, revision }: { address: string; revision: Record<string, unknown> }): VNode {
  const [limit, setLimit] = useState(100);
  const state = JSON.stringify([revision.st, revision.cni, revision.lt]);
  const [range, setRange] = useState({ since: '', until: '' });
  const [saving, setSaving] = useState<{ busy?: boolean; problem?: string }>({});
  const bounds = Object.entries(range).flatMap(([name, text]) => (text ? [[name, Date.parse(text)] as const] : []));
  const query = { address, ...Object.fromEntries(bounds) };
  const { value, problem } = useLoaded<History>(apiPath('history', { ...query, limit, state }));
  const save = (): void => {
    setSaving({ busy: true });
    download(apiPath('history.csv', query), `${address.replace(/^.*\//, '')}.csv`).then(
      () => setSaving({}),
      (error: Error) => setSaving({ problem: error.message }),
    );
  };
  const series = useMemo(() => value && seriesOf(value), [value]);
  return (
    <div class="history">
      <div class="title">
        <h3>History</h3>
        {(['since', 'until'] as const).map((name) => (
          <label class="check">
            {name === 'since' ? 'Since' : 'Until'}
            <input
              type="datetime-local"
              max="9999-12-31T23:59"
              onChange={({ currentTarget: { value: text } }) => setRange((old) => ({ ...old, [name]: text }))}
            />
          </label>
        ))}
        <select
          aria-label="Instances to plot"
          value={limit}
          onChange={(event) => setLimit(Number(event.currentTarget.value))}
        >
          {LIMITS.map((each) => (
            <option value={each}>Newest {count(each)}</option>
          ))}
        </select>
        <button type="button" disabled={saving.busy} onClick={save}>
          {saving.busy ? 'Downloading…' : 'Download CSV'}
        </button>
      </div>
      <Problem text={problem ?? saving.problem} />
      {series && <Plot series={series} />}
      {value?.length === 0 && <p class="quiet">No instance was created in this range.</p>}
      {!!value?.length && !series && (
        <p class="quiet">The contents are neither numbers nor a few states, so there is no plot.</p>
      )}
    </div>
  );
}
