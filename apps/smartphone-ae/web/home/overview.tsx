import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { DeviceView } from '../../src/view.js';
import { tally } from '../devices/controls.js';
import { DeviceSheet } from '../devices/device-sheet.js';
import { lookOf } from '../devices/look.js';
import type { HomeProps } from '../remote.js';
import { SceneButton } from '../scenes/scenes.js';
import { Icon } from '../ui/icon.js';
import { Empty } from '../ui/notice.js';
import { Toggle } from '../ui/toggle.js';
import { byRoom, MANY_DEVICES, matching, Search } from './finding.js';
import { litWords, Room } from './room.js';
import { RoomSheet } from './room-sheet.js';

const EVERYTHING = '';
const ATTENTION = 'attention';
const NEW_ROOM = 'new';

interface LightsProps extends HomeProps {
  readonly lights: readonly DeviceView[];
}

function switchAll({ home, remote, lights }: LightsProps, on: boolean): void {
  const reached = lights.filter(({ id }) => !home.lights.some((light) => light.id === id && !light.grouped));
  if (home.group) remote.switch(home, { id: home.group, name: 'All lights' }, reached, on);
}

/** While only some lights are on, "All lights" switches the rest on. Going to bed should not take that detour. */
function AllOff(props: LightsProps): VNode {
  const disabled = props.disabled || !props.home.group;
  return (
    <button
      type="button"
      class="card row scene"
      aria-disabled={disabled}
      onClick={() => disabled || switchAll(props, false)}
    >
      <span class="badge">
        <Icon name="power" />
      </span>
      <span class="title">All off</span>
    </button>
  );
}

function AllLights(props: LightsProps): VNode {
  const {
    home: { group },
    remote,
    disabled,
    lights,
  } = props;
  const count = tally(lights);
  const away = lights.length - count.total;
  const words = [count.total > 0 && litWords(count), away > 0 && `${away} offline`].filter(Boolean).join(' · ');
  const detail = group ? words : 'Waiting for the gateway to group them';

  return (
    <Toggle
      class="card row all"
      label="All lights"
      description={detail}
      on={count.on}
      busy={remote.isBusy(group)}
      disabled={disabled || !group}
      onSwitch={(on) => switchAll(props, on)}
    >
      <span class={`badge ${count.on === false ? '' : 'on'}`}>
        <Icon name="house" />
      </span>
      <span class="words">
        <span class="title">All lights</span> <span class="detail">{detail}</span>
      </span>
    </Toggle>
  );
}

/** A home's devices, room by room. */
export function Overview(props: HomeProps): VNode {
  const { home } = props;
  const [query, setQuery] = useState('');
  const [wanted, setFilter] = useState(EVERYTHING);
  const [opened, open] = useState<string>();
  const [edited, edit] = useState<string>();
  const device = home.devices.find(({ id }) => id === opened);
  const room = home.rooms.find(({ id }) => id === edited);
  // The sheet of a device that has left must not come back with it.
  useEffect(() => void (device || open(undefined)), [device]);

  const troubled = home.devices.filter((each) => lookOf(each).needsCare);
  const isLarge = home.devices.length > MANY_DEVICES;
  const filters = [
    { id: EVERYTHING, name: 'All' },
    ...(troubled.length > 0 ? [{ id: ATTENTION, name: `${troubled.length} to check` }] : []),
    ...home.rooms,
  ];
  const filter = isLarge && filters.some(({ id }) => id === wanted) ? wanted : EVERYTHING;
  const words = isLarge ? query : '';
  const inFilter =
    filter === ATTENTION ? troubled : home.devices.filter((each) => filter === EVERYTHING || each.room === filter);
  const shown = matching(home, inFilter, words);
  const groups = byRoom(home, shown).filter(
    (group) => group.devices.length > 0 || (group.room && !words && [EVERYTHING, group.room.id].includes(filter)),
  );
  const lights = home.devices.filter(({ isLight }) => isLight);
  const hasAllOff = lights.length > 2;

  return (
    <>
      {(lights.length > 0 || home.scenes.length > 0) && (
        <div class="shortcuts">
          {lights.length > 0 && <AllLights {...props} lights={lights} />}
          {(hasAllOff || home.scenes.length > 0) && (
            <div class="strip" role="group" aria-label="Scenes">
              {hasAllOff && <AllOff {...props} lights={lights} />}
              {home.scenes.map((scene) => (
                <SceneButton key={scene.id} {...props} scene={scene} class="card" />
              ))}
            </div>
          )}
        </div>
      )}
      {isLarge && (
        <div class="strip filters" role="group" aria-label="Show">
          <Search query={query} found={shown.length} onQuery={setQuery} />
          {filters.map(({ id, name }) => (
            <button key={id} type="button" class="chip" aria-pressed={id === filter} onClick={() => setFilter(id)}>
              {id === ATTENTION && <Icon name="warning" />}
              {name}
            </button>
          ))}
        </div>
      )}
      <div class={groups.length > 1 ? 'rooms' : ''}>
        {groups.map((group) => (
          <Room key={group.room?.id ?? ''} {...props} {...group} onOpen={open} onEdit={edit} />
        ))}
      </div>
      {words && shown.length === 0 && (
        <Empty icon="search" title="Nothing found">
          No device here has that name, room or kind.
        </Empty>
      )}
      {home.devices.length === 0 && home.reachable && (
        <Empty icon="bulb" title="No lights yet">
          A light or a sensor appears here once it has joined the home and the gateway lets this phone in.
        </Empty>
      )}
      {home.devices.length > 0 && (
        <button type="button" class="button add" aria-haspopup="dialog" onClick={() => edit(NEW_ROOM)}>
          <Icon name="plus" />
          New room
        </button>
      )}
      {device && <DeviceSheet {...props} device={device} onClose={() => open(undefined)} />}
      {(room ?? edited === NEW_ROOM) && <RoomSheet {...props} room={room} onClose={() => edit(undefined)} />}
    </>
  );
}
