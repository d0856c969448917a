import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { OtherAction, RuleStatus } from '../../src/rule-view.js';
import type { HomeView } from '../../src/view.js';
import { moment, timeOfDay } from '../devices/units.js';
import type { HomeProps } from '../remote.js';
import { Icon, type IconName } from '../ui/icon.js';
import { Toggle } from '../ui/toggle.js';
import { signOf } from './signs.js';
import { command } from './stream.js';
import { deviceAt, deviceName, limitsOf, sentenceOf } from './words.js';

/** A rule or another client's action, as the list shows it. */
export interface Entry {
  readonly id: string;
  readonly title: string;
  readonly limits?: string;
  readonly icon: IconName;
  /** Absent where there is nothing to pause. */
  readonly paused?: boolean;
  readonly detail: string;
  readonly troubles: readonly string[];
  /** What it holds, where that is no sentence. */
  readonly parts?: readonly string[];
}

const momentInWords = (time: number): string => `${moment(time) === timeOfDay(time) ? 'at' : 'on'} ${moment(time)}`;

function historyOf(paused: boolean, lastRun?: number): string {
  const history = lastRun === undefined ? 'Has not run yet' : `Last ran ${momentInWords(lastRun)}`;
  return paused ? `Paused · ${history}` : history;
}

function failuresOf(home: HomeView, { failures }: RuleStatus | OtherAction): string[] {
  return failures.map(({ at, target, reason }) => {
    if (!target) return `Failed ${momentInWords(at)}: ${reason}`;
    const device = deviceAt(home, target);
    return `Failed ${momentInWords(at)} for ${device ? deviceName(home, device) : target}: ${reason}`;
  });
}

/** The CSE takes a command for a device that is away, so no run fails for that. */
function offlineIn(home: HomeView, ids: readonly (string | undefined)[]): string[] {
  const devices = new Set(ids.flatMap((id) => (id && deviceAt(home, id)) || []));
  return [...devices].filter(({ online }) => !online).map((device) => `${deviceName(home, device)} is offline`);
}

export function entryOfRule(home: HomeView, status: RuleStatus): Entry {
  const { id, rule, text = '', isPending, problem, lastRun } = status;
  const troubles = problem ? [`Cannot run: ${problem}`] : failuresOf(home, status);
  if (!rule)
    return { id, title: 'A rule that this phone cannot read', icon: 'box', detail: '', troubles, parts: [text] };
  const { when, then, paused = false } = rule;
  const named = ['place' in when ? when.place : undefined, 'target' in then ? then.target : undefined, rule.if?.place];
  return {
    id,
    title: sentenceOf(home, rule),
    limits: limitsOf(home, rule),
    icon: 'at' in when ? 'clock' : signOf(when).icon,
    paused,
    detail: isPending ? "Waiting for the home's gateway…" : historyOf(paused, lastRun),
    troubles: [...troubles, ...offlineIn(home, named)],
  };
}

export function entryOfAction(home: HomeView, action: OtherAction): Entry {
  const { id, name, parts, paused, lastRun } = action;
  const detail = `From another application · ${historyOf(paused, lastRun)}`;
  return { id, title: name, icon: 'box', paused, detail, troubles: failuresOf(home, action), parts };
}

export function RuleCard({
  home,
  remote,
  disabled,
  entry,
  onOpen,
}: HomeProps & { entry: Entry; onOpen: () => void }): VNode {
  const { id, title, limits, icon, paused, detail, troubles } = entry;
  const [wish, setWish] = useState<boolean>();
  const isOn = wish ?? paused === false;
  const onSwitch = (on: boolean): void => {
    if (wish !== undefined) return;
    setWish(on);
    void command('PATCH /api/rule', { home: home.id, id, paused: !on })
      .catch((error: Error) => remote.complain(`The rule was not ${on ? 'resumed' : 'paused'}`, error.message))
      .finally(() => setWish(undefined));
  };
  return (
    <li class="card rule">
      <button type="button" class="row" aria-haspopup="dialog" onClick={onOpen}>
        <span class={`badge ${troubles.length > 0 ? 'bad' : isOn ? 'on' : ''}`}>
          <Icon name={troubles.length > 0 ? 'warning' : icon} />
        </span>
        <span class="words">
          <span class="title">{title}</span> {limits && <span class="limits">{limits} </span>}
          <span class="detail">{detail}</span>{' '}
          {troubles.map((trouble) => (
            <span key={trouble} class="detail bad">
              {trouble}{' '}
            </span>
          ))}
        </span>
      </button>
      {paused !== undefined && (
        <Toggle label={title} description={limits} on={isOn} busy={wish !== undefined} {...{ disabled, onSwitch }} />
      )}
    </li>
  );
}
