import './traffic.css';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Message } from '../../src/message.js';
import { count, isFailure } from '../format.js';
import { Check, CopyButton } from '../parts.js';
import { useVocabulary } from '../vocabulary.js';
import { FORMER, formerEntities, withoutRepeats } from './declutter.js';
import { Diagram } from './diagram.js';
import { type Lane, lanesOf, rowsOf } from './layout.js';
import { toMermaid } from './mermaid.js';
import { MessageView } from './message-view.js';

interface Props {
  readonly messages: readonly Message[];
  readonly skipped: number;
  /** The entities that always have a lane, in order. */
  readonly lanes: readonly Lane[];
  /** The IDs of messages that stand out, periodic or not. */
  readonly highlighted?: ReadonlySet<string>;
  readonly onlyHighlighted?: boolean;
}

const KINDS = { request: 'request', forward: 'forwarded', member: 'group member', notification: 'notification' };

/** The diagram with its filters, and the message that is open. */
export function TrafficView({ messages: live, skipped, lanes: known, highlighted, onlyHighlighted }: Props): VNode {
  const vocabulary = useVocabulary();
  const [paused, setPaused] = useState<readonly Message[]>();
  const [entity, setEntity] = useState('');
  const [failuresOnly, setFailuresOnly] = useState(false);
  const [hidePeriodic, setHidePeriodic] = useState(true);
  const [clearedAt, setClearedAt] = useState(0);
  const [selected, setSelected] = useState<Message>();
  const messages = paused ?? live;

  const { everyone, lanes, rows, hidden } = useMemo(() => {
    const isLit = ({ id }: Message): boolean => highlighted?.has(id) === true;
    const wanted = messages.filter(
      (message) =>
        (isLit(message) || (!onlyHighlighted && message.started > clearedAt)) &&
        (!entity || message.from === entity || message.to === entity) &&
        (!failuresOnly || isFailure(message.rsc)),
    );
    const shown = hidePeriodic ? withoutRepeats(wanted, isLit) : wanted;
    const involved = new Set(shown.flatMap(({ from, to }) => [from, to]));
    const isNarrowed = (entity !== '' || onlyHighlighted) && shown.length > 0;
    const former = isNarrowed ? new Set<string>() : formerEntities(messages, known);
    const laneOf = (id: string): string => (former.has(id) ? FORMER.id : id);
    const own = lanesOf(shown, known).filter(({ id }) => !isNarrowed || involved.has(id));
    const present = own.filter(({ id }) => !former.has(id));
    return {
      everyone: lanesOf(messages, known),
      lanes: present.length < own.length ? [...present, FORMER] : present,
      rows: rowsOf(shown).map((row) => ({ ...row, from: laneOf(row.from), to: laneOf(row.to) })),
      hidden: wanted.length - shown.length,
    };
  }, [messages, known, entity, failuresOnly, hidePeriodic, clearedAt, highlighted, onlyHighlighted]);

  return (
    <div class="traffic">
      <section class="card flow" aria-label="Traffic">
        <div class="toolbar">
          <select aria-label="Entity" value={entity} onChange={(event) => setEntity(event.currentTarget.value)}>
            <option value="">All entities</option>
            {everyone.map(({ id, name }) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
          </select>
          <Check label="Failures only" checked={failuresOnly} onChange={setFailuresOnly} />
          <Check label="Hide periodic" checked={hidePeriodic} onChange={setHidePeriodic} />
          <span class="spacer" />
          <button type="button" class={paused ? 'primary' : ''} onClick={() => setPaused(paused ? undefined : live)}>
            {paused ? 'Resume' : 'Pause'}
          </button>
          <button
            type="button"
            onClick={() => setClearedAt(clearedAt ? 0 : Math.max(0, ...messages.map(({ started }) => started)))}
          >
            {clearedAt ? 'Show earlier' : 'Clear'}
          </button>
          <CopyButton label="Copy as Mermaid" text={() => toMermaid(lanes, rows, vocabulary)} />
        </div>
        <Diagram lanes={lanes} rows={rows} selected={selected} highlighted={highlighted} onSelect={setSelected} />
        <div class="legend">
          {Object.entries(KINDS).map(([kind, name]) => (
            <span key={kind} class={`key ${kind}`}>
              {name}
            </span>
          ))}
          <span class="key answer">response</span>
          <span class="spacer" />
          {skipped > 0 && <span>{count(skipped)} came too fast to record</span>}
          {hidden > 0 && <span>{count(hidden)} periodic hidden</span>}
        </div>
      </section>
      {selected && (
        <MessageView
          key={selected.id}
          message={selected}
          nameOf={(id) => everyone.find((lane) => lane.id === id)?.name ?? id}
          onClose={() => setSelected(undefined)}
        />
      )}
    </div>
  );
}
