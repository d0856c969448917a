import type { VNode } from 'preact';
import type { DeviceView } from '../../src/view.js';
import { switchesOf, tally } from '../devices/controls.js';
import { readingsOf } from '../devices/readings.js';
import { Tile } from '../devices/tile.js';
import type { HomeProps } from '../remote.js';
import { Icon } from '../ui/icon.js';
import { Toggle } from '../ui/toggle.js';
import type { Group } from './finding.js';

interface RoomProps extends HomeProps, Group {
  readonly onOpen: (device: string) => void;
  readonly onEdit: (room: string) => void;
}

/** With more devices than this, a room takes a wide screen's whole width. */
const COLUMN_DEVICES = 12;

export function litWords({ lit, total }: { lit: number; total: number }): string {
  return lit === 0 ? 'All off' : lit === total ? 'All on' : `${lit} of ${total} on`;
}

function temperatureIn(devices: readonly DeviceView[]): string | undefined {
  const readings = devices.filter(({ online }) => online).flatMap((device) => readingsOf(device).known);
  return readings.find(({ key, number }) => key === 'currentTemperature' && number !== undefined)?.text;
}

/** Lights first, then what else has a switch, then sensors. */
const rankOf = (device: DeviceView): number => (device.isLight ? 0 : switchesOf(device).length > 0 ? 1 : 2);

function Head({ home, remote, disabled, room, onEdit }: RoomProps): VNode {
  if (!room) return <h3 class="room-head">Other devices</h3>;
  // A search may show only some of them, but the switch reaches all.
  const members = home.devices.filter((device) => device.room === room.id);
  const lights = members.filter(({ isLight }) => isLight);
  const count = tally(lights);
  const words = count.total === 1 ? (count.on ? 'Light on' : 'Light off') : count.total > 0 && litWords(count);
  return (
    <div class="room-head">
      <div class="words">
        <h3>{room.name}</h3>
        <p class="detail">{[words, temperatureIn(members)].filter(Boolean).join(' · ')}</p>
      </div>
      <button
        type="button"
        class="round"
        aria-label={`Edit ${room.name}`}
        aria-haspopup="dialog"
        onClick={() => onEdit(room.id)}
      >
        <Icon name="pencil" />
      </button>
      {lights.length > 0 && (
        <Toggle
          label={`Lights in ${room.name}`}
          description={litWords(count)}
          // As on a wall, a tap darkens a room in which anything is lit.
          on={count.lit > 0}
          busy={remote.isBusy(room.id)}
          disabled={disabled || count.total === 0}
          onSwitch={(on) => remote.switch(home, room, lights, on)}
        />
      )}
    </div>
  );
}

export function Room(props: RoomProps): VNode {
  const { home, remote, disabled, devices, onOpen } = props;
  return (
    <div class={`room ${devices.length > COLUMN_DEVICES || home.rooms.length === 0 ? 'wide' : ''}`}>
      {home.rooms.length > 0 && <Head {...props} />}
      {devices.length === 0 ? (
        <p class="vacant detail">No devices here yet</p>
      ) : (
        <ul class="tiles">
          {devices
            .toSorted((a, b) => rankOf(a) - rankOf(b))
            .map((device) => (
              <Tile key={device.id} {...{ home, remote, disabled, device }} onOpen={() => onOpen(device.id)} />
            ))}
        </ul>
      )}
    </div>
  );
}
