/** Finding a device among many: by room, and by words. */
import type { VNode } from 'preact';
import type { DeviceView, HomeView, RoomView } from '../../src/view.js';
import { kindOf } from '../devices/look.js';
import { counted, nameOf } from '../names.js';
import { Icon } from '../ui/icon.js';

/** Up to this many devices are taken in at a glance, and need no search. */
export const MANY_DEVICES = 12;

export interface Group {
  /** Undefined for the devices that are in none. */
  readonly room?: RoomView;
  readonly devices: readonly DeviceView[];
}

export function byRoom({ rooms }: HomeView, devices: readonly DeviceView[]): Group[] {
  return [
    ...rooms.map((room) => ({ room, devices: devices.filter((device) => device.room === room.id) })),
    { devices: devices.filter((device) => !rooms.some(({ id }) => id === device.room)) },
  ];
}

const folded = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

/** Those whose names, room or kind hold every word. */
export function matching(home: HomeView, devices: readonly DeviceView[], query: string): readonly DeviceView[] {
  const words = folded(query).split(/\s+/).filter(Boolean);
  if (words.length === 0) return devices;
  return devices.filter((device) => {
    const room = home.rooms.find(({ id }) => id === device.room);
    const text = folded([nameOf(device), device.ownName, kindOf(device), room?.name].join(' '));
    return words.every((word) => text.includes(word));
  });
}

export function Search({
  query,
  found,
  onQuery,
}: {
  query: string;
  found: number;
  onQuery: (query: string) => void;
}): VNode {
  return (
    <div class="search">
      <Icon name="search" />
      <input
        type="search"
        aria-label="Find a device"
        placeholder="Find"
        value={query}
        onInput={({ currentTarget }) => onQuery(currentTarget.value)}
        // In a form, Enter would save.
        onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
      />
      <span role="status" class="spoken">
        {query && `${counted(found, 'device')} found`}
      </span>
    </div>
  );
}
