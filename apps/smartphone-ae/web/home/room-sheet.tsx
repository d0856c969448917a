import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { RoomView } from '../../src/view.js';
import { DevicePicker } from '../devices/picker.js';
import type { HomeProps } from '../remote.js';
import { Form, NameField } from '../ui/form.js';
import { Sheet } from '../ui/sheet.js';

/** Makes a room, or edits one. */
export function RoomSheet({
  home,
  remote,
  room,
  onClose,
}: HomeProps & { room?: RoomView; onClose: () => void }): VNode {
  const members = home.devices.filter((device) => room && device.room === room.id).map(({ id }) => id);
  const [name, setName] = useState(room?.name ?? '');
  const [chosen, choose] = useState<ReadonlySet<string>>(new Set(members));
  // Saving takes several commands. After a failure, the next try sends only what is left.
  const saved = useRef({ id: room?.id, name, members: new Set(members) }).current;
  const save = async (): Promise<void> => {
    if (!saved.id) saved.id = (await remote.command('POST /api/room', { home: home.id, name: name.trim() })).id;
    else if (name !== saved.name) await remote.command('PATCH /api/room', { room: saved.id, name: name.trim() });
    saved.name = name;
    for (const { id } of home.devices) {
      if (chosen.has(id) === saved.members.has(id)) continue;
      await remote.command('PATCH /api/device', { device: id, room: chosen.has(id) ? saved.id : null });
      if (!saved.members.delete(id)) saved.members.add(id);
    }
  };
  const deletion = room && {
    label: 'Delete room',
    question: `Delete ${room.name}? Its devices stay, without a room.`,
    run: () => remote.command('DELETE /api/room', { room: room.id }),
  };
  return (
    <Sheet title={room ? 'Edit room' : 'New room'} onClose={onClose}>
      <Form action="Save" onSubmit={save} deletion={deletion} onDone={onClose}>
        <NameField label="Name" value={name} onInput={setName} autofocus={!room} />
        <DevicePicker
          legend="Devices in this room"
          home={home}
          devices={home.devices}
          room={room?.id}
          chosen={chosen}
          onChoose={choose}
        />
      </Form>
    </Sheet>
  );
}
