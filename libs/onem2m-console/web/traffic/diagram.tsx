/** The sequence diagram. Only the rows in view are in the document. */
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Message } from '../../src/message.js';
import { clockTime, isFailure } from '../format.js';
import { useVocabulary } from '../vocabulary.js';
import { labelOf, labelText, type Lane, type Row } from './layout.js';

const ROW = 32;
const HEAD = 62;
/** On a narrow screen the times are left out, and the lanes move closer. */
const NARROW_BELOW = 620;
const WIDE = { gutter: 84, narrowestLane: 88 };
const NARROW = { gutter: 0, narrowestLane: 34 };
const SPARE_ROWS = 12;
const BAR = 4;
/** A generous guess at a label's width for each character. */
const CHARACTER = 7;
const LONG_ARROW = 700;

const px = (length: number): string => `${Math.round(length)}px`;

interface Props {
  readonly lanes: readonly Lane[];
  readonly rows: readonly Row[];
  readonly selected?: Message;
  /** The IDs of the messages that stand out. */
  readonly highlighted?: ReadonlySet<string>;
  readonly onSelect: (message: Message) => void;
}

interface ArrowProps {
  readonly row: Row;
  readonly top: number;
  readonly width: number;
  readonly gutter: number;
  readonly ends: readonly [from: number, to: number];
  readonly parties: string;
  readonly marks: string;
  readonly onClick: () => void;
}

function Arrow({ row, top, width, gutter, ends: [from, to], parties, marks, onClick }: ArrowProps): VNode {
  const { message, isAnswer } = row;
  const label = labelOf(row, useVocabulary());
  const isLoop = from === to;
  const failed = isFailure(message.rsc) && (isAnswer || isLoop);
  const shape = isLoop ? 'loop' : from < to ? 'rightward' : 'leftward';
  const left = Math.min(from, to) + BAR;
  const span = Math.abs(to - from) - 2 * BAR;
  // Centred, except on an arrow so long that its middle may be out of view.
  const middle = span > LONG_ARROW ? left + 220 : (from + to) / 2;
  const half = Math.min(labelText(label).length * CHARACTER, width - gutter) / 2;
  const centre = Math.min(Math.max(middle, gutter + half), width - half);
  // A loop's label goes on the side that has room for it.
  const isCramped = width - left - 40 < 2 * half && left - gutter > width - left - 40;
  const place = isLoop
    ? isCramped
      ? { right: px(width - left + 2 * BAR), maxWidth: px(left - gutter - 2 * BAR) }
      : { left: px(left + 34), maxWidth: px(width - left - 40) }
    : { left: px(centre), maxWidth: px(2 * Math.min(centre - gutter, width - centre)) };
  return (
    <button
      type="button"
      class={`row ${shape} ${message.kind} ${isAnswer ? 'answer' : ''} ${failed ? 'failed' : ''} ${marks}`}
      style={{ top: px(top) }}
      aria-label={`${parties}: ${labelText(label)}`}
      onClick={onClick}
    >
      <time>{clockTime(row.time)}</time>
      <span class="arrow" style={{ left: px(left), width: px(isLoop ? 24 : span) }} />
      <span class="label" style={place}>
        <b>{label.head}</b> {label.body} <span class="quiet">{label.tail && `· ${label.tail}`}</span>
        {span > LONG_ARROW && <span class="quiet"> · {parties}</span>}
      </span>
    </button>
  );
}

export function Diagram({ lanes, rows, selected, highlighted, onSelect }: Props): VNode {
  const frame = useRef<HTMLDivElement>(null);
  const [view, setView] = useState({ top: 0, width: 0, height: 0 });
  const scroll = useRef({ follows: true, top: 0 }).current;
  const measure = (): void => {
    if (!frame.current) return;
    const { scrollTop: top, scrollHeight, clientWidth: width, clientHeight: height } = frame.current;
    if (top + height >= scrollHeight - ROW) scroll.follows = true;
    else if (top < scroll.top) scroll.follows = false;
    scroll.top = top;
    setView({ top, width, height });
  };
  const scrollTo = (top: number): void => {
    frame.current?.scrollTo({ top });
    measure();
  };
  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, []);

  const firstLit = highlighted ? rows.findIndex(({ message }) => highlighted.has(message.id)) : -1;
  useLayoutEffect(() => {
    if (firstLit >= 0) scrollTo((firstLit - 1) * ROW);
  }, [firstLit, highlighted?.size]);
  useLayoutEffect(() => {
    if (scroll.follows && firstLit < 0 && !selected) scrollTo(rows.length * ROW + HEAD);
  }, [rows.length, rows.at(-1)?.key, view.height, firstLit < 0]);

  const isNarrow = view.width < NARROW_BELOW;
  const { gutter, narrowestLane } = isNarrow ? NARROW : WIDE;
  const laneWidth = Math.max(narrowestLane, (view.width - gutter) / Math.max(lanes.length, 1));
  const width = Math.floor(gutter + laneWidth * lanes.length);
  const places = new Map(lanes.map(({ id, name }, index) => [id, { name, x: gutter + (index + 0.5) * laneWidth }]));
  const xOf = (id: string): number => places.get(id)?.x ?? 0;
  const first = Math.max(0, Math.floor(view.top / ROW) - SPARE_ROWS);
  const last = Math.ceil((view.top + view.height) / ROW) + SPARE_ROWS;

  const askedAt = new Map<Message, number>();
  const bars = rows.flatMap(({ message, isAnswer, key }, index) => {
    if (!isAnswer) askedAt.set(message, index);
    const start = askedAt.get(message) ?? index;
    if (!isAnswer || index < first || start > last || !message.response) return [];
    const style = { left: px(xOf(message.to) - BAR), top: px(start * ROW + 22), height: px((index - start) * ROW + 8) };
    return <span key={key} class="busy" style={style} />;
  });
  const marksOf = ({ id }: Message): string =>
    `${id === selected?.id ? 'selected' : ''} ${firstLit < 0 ? '' : highlighted?.has(id) ? 'lit' : 'dimmed'}`;

  return (
    <div class={`diagram-frame ${isNarrow ? 'narrow' : ''}`}>
      <div class="diagram" role="group" aria-label="Sequence diagram" tabIndex={0} ref={frame} onScroll={measure}>
        <ul class="lanes" aria-label="Entities" style={{ width: px(width), paddingLeft: px(gutter) }}>
          {lanes.map(({ id, name, role }) => (
            <li key={id} title={id} class={role.endsWith('CSE') ? 'cse' : ''}>
              <div>
                <b>{name}</b>
                <span>{role}</span>
              </div>
            </li>
          ))}
        </ul>
        <div
          class="rows"
          style={{ width: px(width), height: px(Math.max(rows.length * ROW + 16, view.height - HEAD)) }}
        >
          {lanes.map(({ id }) => (
            <span key={id} class="lifeline" style={{ left: px(xOf(id)) }} />
          ))}
          {bars}
          {rows.slice(first, last).map((row, index) => (
            <Arrow
              key={`row ${row.key}`}
              row={row}
              top={(first + index) * ROW}
              width={width}
              gutter={gutter}
              ends={[xOf(row.from), xOf(row.to)]}
              parties={`${places.get(row.from)?.name} to ${places.get(row.to)?.name}`}
              marks={marksOf(row.message)}
              onClick={() => onSelect(row.message)}
            />
          ))}
        </div>
      </div>
      {rows.length === 0 && <p class="empty">No messages to show. They appear here as they happen.</p>}
      {view.top + view.height < rows.length * ROW && firstLit < 0 && (
        <button type="button" class="to-latest" onClick={() => scrollTo(rows.length * ROW + HEAD)}>
          Latest ↓
        </button>
      )}
    </div>
  );
}
