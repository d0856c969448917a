import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SceneView } from '../../src/view.js';
import { switchesOf } from '../devices/controls.js';
import { DevicePicker } from '../devices/picker.js';
import type { HomeProps } from '../remote.js';
import { Form, NameField } from '../ui/form.js';
import { Sheet } from '../ui/sheet.js';

/** Saves a scene, or edits one. A change of name alone leaves what it sets. */
export function SceneSheet({
  home,
  remote,
  scene,
  onClose,
}: HomeProps & { scene?: SceneView; onClose: () => void }): VNode {
  const settable = home.devices.filter((device) => switchesOf(device).length > 0 || scene?.devices.includes(device.id));
  const lights = settable.filter(({ isLight, online }) => isLight && online).map(({ id }) => id);
  const [name, setName] = useState(scene?.name ?? '');
  const [isCapturing, setCapturing] = useState(!scene);
  const [chosen, choose] = useState<ReadonlySet<string>>(new Set(scene?.devices ?? lights));
  const save = async (): Promise<void> => {
    const devices = isCapturing ? settable.map(({ id }) => id).filter((id) => chosen.has(id)) : undefined;
    if (devices?.length === 0) throw new Error('choose at least one device');
    if (scene) await remote.command('PATCH /api/scene', { scene: scene.id, name: name.trim(), devices });
    else await remote.command('POST /api/scene', { home: home.id, name: name.trim(), devices });
  };
  const deletion = scene && {
    label: 'Delete scene',
    question: `Delete ${scene.name}? The devices stay as they are.`,
    run: () => remote.command('DELETE /api/scene', { scene: scene.id }),
  };
  return (
    <Sheet
      title={scene ? 'Edit scene' : 'New scene'}
      subtitle={scene ? undefined : 'It keeps these devices as they are now.'}
      onClose={onClose}
    >
      <Form action="Save" onSubmit={save} deletion={deletion} onDone={onClose}>
        <NameField label="Name" value={name} onInput={setName} autofocus={!scene} />
        {scene && (
          <label class="card row">
            <span class="words">Save its devices as they are now</span>
            <input type="checkbox" checked={isCapturing} onChange={() => setCapturing(!isCapturing)} />
          </label>
        )}
        {isCapturing && (
          <DevicePicker
            legend="Devices in this scene"
            home={home}
            devices={settable}
            chosen={chosen}
            onChoose={choose}
          />
        )}
      </Form>
    </Sheet>
  );
}
