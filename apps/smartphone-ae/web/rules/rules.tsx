import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { HomeProps } from '../remote.js';
import { Icon } from '../ui/icon.js';
import { Empty, Notice } from '../ui/notice.js';
import { PlainSheet } from './plain-sheet.js';
import { entryOfAction, entryOfRule, RuleCard } from './rule-card.js';
import { RuleSheet } from './rule-sheet.js';
import { useRules } from './stream.js';
import { TimeZoneSheet, zoneInWords } from './time-zone.js';

/** The screen with one home's rules. */
export function Rules(props: HomeProps): VNode {
  const { home, disabled } = props;
  const view = useRules(home.id);
  const [open, setOpen] = useState<'new' | 'zone' | { id: string }>();
  if (!view)
    return <p class="detail aside">{disabled ? 'Its rules run in the home, also now.' : 'Reading the rules…'}</p>;

  const { rules, others, timeZone: zone, problem } = view;
  const entries = [...rules.map((each) => entryOfRule(home, each)), ...others.map((each) => entryOfAction(home, each))];
  const isOpen = ({ id }: { id: string }): boolean => typeof open === 'object' && open.id === id;
  const [entry, status] = [entries.find(isOpen), rules.find(isOpen)];
  const sheet = { ...props, zone, onClose: () => setOpen(undefined) };
  return (
    <>
      {problem && !disabled && (
        <Notice title="This home's rules cannot be read">
          <p class="cause">{problem}</p>
        </Notice>
      )}
      {entries.length > 0 && (
        <ul class="cards">
          {entries.map((each) => (
            <RuleCard key={each.id} {...props} entry={each} onOpen={() => setOpen({ id: each.id })} />
          ))}
        </ul>
      )}
      {entries.length === 0 && !problem && (
        <Empty icon="clock" title="No rules yet">
          Let the lights follow motion, the temperature or the clock. Rules run in the home, also without the internet.
        </Empty>
      )}
      <button
        type="button"
        class="button add"
        aria-haspopup="dialog"
        disabled={disabled}
        onClick={() => setOpen('new')}
      >
        <Icon name="plus" />
        New rule
      </button>
      <button
        type="button"
        class="detail zone"
        aria-haspopup="dialog"
        disabled={disabled}
        onClick={() => setOpen('zone')}
      >
        {zone ? `Time zone: ${zoneInWords(zone)}` : 'Set the time zone'}
        <Icon name="chevron" />
      </button>
      {open === 'zone' && <TimeZoneSheet {...sheet} />}
      {(open === 'new' || status?.rule) && <RuleSheet {...sheet} status={status} />}
      {entry?.parts && <PlainSheet {...sheet} id={entry.id} title={entry.title} parts={entry.parts} />}
    </>
  );
}
