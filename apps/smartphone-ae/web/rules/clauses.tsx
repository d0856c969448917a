/** The clauses of a rule's sentence, each with its blanks. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Observation, Rule } from '../../src/rule-view.js';
import type { HomeView } from '../../src/view.js';
import { Amount, Pick, Time } from './blanks.js';
import { type Choice, type Place, targetsOf } from './choices.js';
import { keyOf, observe, type Sign, signOf, thresholdOf } from './signs.js';
import { DAY_NAMES, DAY_SETS, daySetOf, deviceAt, nameAt, spanInWords, WEEK } from './words.js';

interface ClauseProps<T> {
  readonly value: T;
  readonly onChange: (value: T) => void;
}

const SPANS = [30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14_400];
const CHOSEN_DAYS = 'on these days';
const STATES: readonly Choice[] = [
  { value: 'ON', words: 'on' },
  { value: 'OFF', words: 'off' },
];

/** `role` tells the condition's blanks from the trigger's, for whoever cannot see the sentence. */
export function ObservationClause(
  props: ClauseProps<Observation> & { home: HomeView; places: readonly Place[]; role: string },
): VNode {
  const { home, places, role, value, onChange } = props;
  const place = deviceAt(home, value.place)?.id ?? value.place;
  const signsAt = (id: string): readonly Sign[] => places.find((each) => each.value === id)?.signs ?? [];
  const sign = signOf(value);
  const threshold = thresholdOf(value);
  const isRoom = home.rooms.some(({ id }) => id === place);
  const wordsOf = ({ words, ofRoom = words }: Sign): string => (isRoom ? ofRoom : words);
  const choose = (id: string, key: string): void => {
    const next = signsAt(id).find((each) => keyOf(each) === key) ?? signsAt(id)[0];
    if (next) onChange(observe(id, next, next.reading === sign.reading ? threshold : undefined));
  };
  return (
    <>
      <Pick
        label={`${role}: room or device`}
        value={place}
        words={nameAt(home, place)}
        choices={places}
        onChange={(id) => choose(id, keyOf(sign))}
      />
      <Pick
        label={`${role}: what it tells`}
        value={keyOf(sign)}
        words={wordsOf(sign)}
        choices={signsAt(place).map((each) => ({ value: keyOf(each), words: wordsOf(each) }))}
        onChange={(key) => choose(place, key)}
      />
      {threshold !== undefined && (
        <Amount
          key={sign.reading}
          label={`${role}: ${sign.unit ?? 'number'}`}
          value={threshold}
          onChange={(number) => onChange(observe(place, sign, number))}
        />
      )}
      {sign.unit && <span>{sign.unit}</span>}
    </>
  );
}

export function TimeClause({ value, onChange }: ClauseProps<{ at: string; days: readonly number[] }>): VNode {
  const { at, days } = value;
  const [isChoosing, setChoosing] = useState(daySetOf(days) === undefined);
  const toggled = (day: number): number[] => WEEK.filter((each) => days.includes(each) !== (each === day));
  return (
    <>
      <Time label="Time" value={at} onChange={(time) => onChange({ at: time, days })} />
      <Pick
        label="Days"
        value={(!isChoosing && daySetOf(days)) || CHOSEN_DAYS}
        choices={[...DAY_SETS.keys(), CHOSEN_DAYS].map((words) => ({ value: words, words }))}
        onChange={(words) => {
          setChoosing(words === CHOSEN_DAYS);
          onChange({ at, days: DAY_SETS.get(words) ?? days });
        }}
      />
      {isChoosing && (
        <span class="days" role="group" aria-label="Days of the week">
          {WEEK.map((day) => (
            <button
              key={day}
              type="button"
              aria-label={DAY_NAMES[day]}
              aria-pressed={days.includes(day)}
              onClick={() => onChange({ at, days: toggled(day) })}
            >
              {DAY_NAMES[day]?.slice(0, 2)}
            </button>
          ))}
        </span>
      )}
    </>
  );
}

export function EffectClause(props: ClauseProps<Rule['then']> & { home: HomeView; isTimed: boolean }): VNode {
  const { home, isTimed, value, onChange } = props;
  const effect = 'scene' in value ? undefined : value;
  const id = 'scene' in value ? value.scene : (deviceAt(home, value.target)?.id ?? value.target);
  const aim = (next: string): void =>
    onChange(home.scenes.some((each) => each.id === next) ? { scene: next } : { state: 'ON', ...effect, target: next });
  const spans = [...SPANS, ...(isTimed ? [] : (['while'] as const))];
  return (
    <>
      <span>{effect ? 'turn' : 'set'}</span>
      <Pick label="What to switch" value={id} words={nameAt(home, id)} choices={targetsOf(home)} onChange={aim} />
      {effect && (
        <>
          <Pick
            label="On or off"
            value={effect.state}
            choices={STATES}
            onChange={(state) => onChange({ ...effect, state: state === 'ON' ? 'ON' : 'OFF' })}
          />
          <Pick
            label="For how long"
            value={String(effect.for ?? '')}
            words={effect.for ? spanInWords(effect.for) : undefined}
            choices={[
              { value: '', words: 'and leave it so' },
              ...spans.map((span) => ({ value: String(span), words: spanInWords(span) })),
            ]}
            onChange={(span) => onChange({ ...effect, for: span === 'while' ? span : Number(span) || undefined })}
          />
        </>
      )}
    </>
  );
}
