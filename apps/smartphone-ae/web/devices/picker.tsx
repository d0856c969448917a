import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DeviceView, HomeView } from '../../src/view.js';
import { byRoom, MANY_DEVICES, matching, Search } from '../home/finding.js';
import { nameOf } from '../names.js';
import { Badge, lookOf } from './look.js';

interface PickerProps {
  readonly legend: string;
  readonly home: HomeView;
  readonly devices: readonly DeviceView[];
  /** The room that is listed first. */
  readonly room?: string;
  readonly chosen: ReadonlySet<string>;
  readonly onChoose: (chosen: ReadonlySet<string>) => void;
}

/** Devices to tick, room by room. */
export function DevicePicker({ legend, home, devices, room: first, chosen, onChoose }: PickerProps): VNode {
  const [query, setQuery] = useState('');
  const shown = matching(home, devices, query);
  const tick = (some: readonly DeviceView[], isTicked: boolean): void => {
    const ids = some.map(({ id }) => id);
    onChoose(new Set(isTicked ? [...chosen, ...ids] : [...chosen].filter((id) => !ids.includes(id))));
  };
  const isAnyTicked = shown.some(({ id }) => chosen.has(id));
  return (
    <div class="stack picker" role="group" aria-label={legend}>
      <div class="picker-head">
        <span>
          {legend}: {devices.filter(({ id }) => chosen.has(id)).length} of {devices.length}
        </span>
        <button type="button" onClick={() => tick(shown, !isAnyTicked)}>
          {isAnyTicked ? 'Choose none' : 'Choose all'}
        </button>
      </div>
      {devices.length > MANY_DEVICES && <Search query={query} found={shown.length} onQuery={setQuery} />}
      {byRoom(home, shown)
        .filter((group) => group.devices.length > 0)
        .sort((a, b) => Number(b.room?.id === first) - Number(a.room?.id === first))
        .map(({ room, devices: members }) => (
          <fieldset key={room?.id}>
            <legend class={home.rooms.length > 0 ? '' : 'spoken'}>{room?.name ?? 'In no room'}</legend>
            <div class="card">
              {members.map((device) => {
                const look = lookOf(device);
                return (
                  <label key={device.id} class="row">
                    <Badge look={look} />
                    <span class="words">
                      <span class="title">{nameOf(device)}</span>{' '}
                      <span class="detail">{look.headline ?? look.state}</span>
                    </span>
                    <input
                      type="checkbox"
                      checked={chosen.has(device.id)}
                      onChange={({ currentTarget }) => tick([device], currentTarget.checked)}
                    />
                  </label>
                );
              })}
            </div>
          </fieldset>
        ))}
    </div>
  );
}
