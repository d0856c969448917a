import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Rule, RuleStatus } from '../../src/rule-view.js';
import type { HomeProps } from '../remote.js';
import { Form } from '../ui/form.js';
import { Sheet } from '../ui/sheet.js';
import { Toggle } from '../ui/toggle.js';
import { Pick, Time } from './blanks.js';
import { firstDraft, firstObservation, placesOf, USUAL_TIME } from './choices.js';
import { EffectClause, ObservationClause, TimeClause } from './clauses.js';
import { MOTION } from './signs.js';
import { command } from './stream.js';
import { BROWSER_ZONE, zoneInWords } from './time-zone.js';

const STARTS = ['When', 'At'].map((words) => ({ value: words, words }));
const NIGHT = ['22:00', '06:00'] as const;

interface RuleSheetProps extends HomeProps {
  /** Absent for a new rule. */
  readonly status?: RuleStatus;
  readonly zone?: string;
  readonly onClose: () => void;
}

/** A time of day has no end and needs no hours, so those parts go. */
function timed({ then, between: _between, ...rule }: Rule): Rule {
  return {
    ...rule,
    when: USUAL_TIME,
    then: 'for' in then && then.for === 'while' ? { ...then, for: undefined } : then,
  };
}

/** Makes or edits a rule, as a sentence with blanks. */
export function RuleSheet({ home, status, zone, onClose }: RuleSheetProps): VNode {
  const [rule, setRule] = useState(() => status?.rule ?? firstDraft(home));
  const { when, then, between } = rule;
  const edit = (changes: Partial<Rule>): void => setRule((present) => ({ ...present, ...changes }));
  const places = placesOf(home);
  const observation = firstObservation(places, 'motion');
  const isTimed = 'at' in when;
  const isProlonged = 'is' in when && when.reading === MOTION && 'for' in then && typeof then.for === 'number';
  const hasTimes = isTimed || between !== undefined;

  const save = async (): Promise<unknown> => {
    if (isTimed && when.days.length === 0) throw new Error('choose at least one day');
    if (between && between[0] === between[1]) throw new Error('choose two different times');
    // Another phone may have paused it meanwhile.
    const whole = { ...rule, paused: status?.rule?.paused };
    const body = { home: home.id, rule: whole, timeZone: hasTimes ? BROWSER_ZONE : undefined };
    return status ? command('PUT /api/rule', { ...body, id: status.id }) : command('POST /api/rule', body);
  };
  const deletion = status && {
    label: 'Delete rule',
    question: 'Delete this rule? The devices stay as they are.',
    run: () => command('DELETE /api/rule', { home: home.id, id: status.id }),
  };
  return (
    <Sheet title={status ? 'Edit rule' : 'New rule'} onClose={onClose}>
      <Form action="Save" onSubmit={save} deletion={deletion} onDone={onClose}>
        <div class="card sentence">
          <p class="clause">
            <Pick
              label="When something happens, or at a time"
              value={isTimed ? 'At' : 'When'}
              choices={observation ? STARTS : STARTS.slice(1)}
              onChange={(start) => (start === 'At' ? setRule(timed) : observation && edit({ when: observation }))}
            />
            {isTimed ? (
              <TimeClause value={when} onChange={(value) => edit({ when: value })} />
            ) : (
              <ObservationClause
                role="When"
                {...{ home, places }}
                value={when}
                onChange={(value) => edit({ when: value })}
              />
            )}
          </p>
          <p class="clause">
            <EffectClause {...{ home, isTimed }} value={then} onChange={(value) => edit({ then: value })} />
          </p>
        </div>
        {!isTimed && (
          <div class="card sentence limit">
            <Toggle
              label="Only at certain hours"
              on={!!between}
              onSwitch={(on) => edit({ between: on ? NIGHT : undefined })}
            >
              Only at certain hours
            </Toggle>
            {between && (
              <p class="hours">
                <label>
                  <span class="detail">From</span>
                  <Time label="From" value={between[0]} onChange={(from) => edit({ between: [from, between[1]] })} />
                </label>
                <label>
                  <span class="detail">Until</span>
                  <Time label="Until" value={between[1]} onChange={(to) => edit({ between: [between[0], to] })} />
                </label>
              </p>
            )}
          </div>
        )}
        {(rule.if ?? observation) && (
          <div class="card sentence limit">
            <Toggle
              label="Only if"
              on={!!rule.if}
              onSwitch={(on) => edit({ if: on ? firstObservation(places, 'thermometer') : undefined })}
            >
              Only if…
            </Toggle>
            {rule.if && (
              <p class="clause">
                <ObservationClause
                  role="Only if"
                  {...{ home, places }}
                  value={rule.if}
                  onChange={(value) => edit({ if: value })}
                />
              </p>
            )}
          </div>
        )}
        {isProlonged && (
          <p class="detail aside">
            Further motion starts the time again. It does not end while a sensor still sees motion.
          </p>
        )}
        {hasTimes && (
          <p class="detail aside">
            Times are in {zoneInWords(zone ?? BROWSER_ZONE)}
            {zone ? '.' : ", as on this phone. That becomes the home's time zone."}
          </p>
        )}
      </Form>
    </Sheet>
  );
}
