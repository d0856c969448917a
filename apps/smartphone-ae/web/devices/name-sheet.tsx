import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { nameOf, titleOf } from '../names.js';
import { Field, Form, NameField } from '../ui/form.js';
import { Sheet } from '../ui/sheet.js';
import type { DeviceProps } from './inputs.js';

const NEW_ROOM = 'new';

export function NameSheet({ home, remote, device, onClose }: DeviceProps & { onClose: () => void }): VNode {
  const before = useRef({ name: nameOf(device), room: device.room ?? '' }).current;
  const [name, setName] = useState(before.name);
  const [room, setRoom] = useState(before.room);
  const [roomName, setRoomName] = useState('');
  const save = async (): Promise<void> => {
    const isNew = room === NEW_ROOM;
    const { id = '' } = isNew
      ? await remote.command('POST /api/room', { home: home.id, name: roomName.trim() })
      : { id: room };
    // If the rest fails, the next try must not make the room again.
    setRoom(id);
    // What was left alone here may have been changed on another phone.
    const changes = {
      ...(name !== before.name && { name: name.trim() || null }),
      ...(id !== before.room && { room: id || null }),
    };
    if (Object.keys(changes).length > 0) await remote.command('PATCH /api/device', { device: device.id, ...changes });
  };
  return (
    <Sheet title="Name and room" subtitle="Every phone in the home sees these." onClose={onClose}>
      <Form action="Save" onSubmit={save} onDone={onClose}>
        <NameField label="Name" value={name} fallback={titleOf(device.ownName)} onInput={setName} autofocus />
        <Field label="Room">
          <select value={room} onChange={({ currentTarget }) => setRoom(currentTarget.value)}>
            <option value="">No room</option>
            {home.rooms.map(({ id, name }) => (
              <option key={id} value={id}>
                {name}
              </option>
            ))}
            <option value={NEW_ROOM}>New room…</option>
          </select>
        </Field>
        {room === NEW_ROOM && <NameField label="Name of the new room" value={roomName} onInput={setRoomName} />}
      </Form>
    </Sheet>
  );
}
