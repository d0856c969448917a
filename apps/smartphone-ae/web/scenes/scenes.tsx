import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { HomeView, SceneView } from '../../src/view.js';
import { counted } from '../names.js';
import type { HomeProps } from '../remote.js';
import { Icon } from '../ui/icon.js';
import { Empty } from '../ui/notice.js';
import { SceneSheet } from './scene-sheet.js';

const NEW_SCENE = 'new';

/** Such as "3 devices in Hall and Kitchen". */
function reachOf(home: HomeView, { devices }: SceneView): string {
  const members = home.devices.filter(({ id }) => devices.includes(id));
  const rooms = home.rooms.filter(({ id }) => members.some(({ room }) => room === id)).map(({ name }) => name);
  const count = counted(devices.length, 'device');
  if (rooms.length === 0 || members.some(({ room }) => !room)) return count;
  return `${count} in ${rooms.length > 2 ? counted(rooms.length, 'room') : rooms.join(' and ')}`;
}

export function SceneButton(props: HomeProps & { scene: SceneView; class?: string; detail?: string }): VNode {
  const { home, remote, disabled, scene, detail } = props;
  return (
    <button
      type="button"
      class={`row scene ${props.class ?? ''}`}
      aria-current={scene.isActive}
      aria-busy={remote.isBusy(scene.id)}
      aria-disabled={disabled}
      onClick={() => disabled || remote.isBusy(scene.id) || remote.apply(home, scene)}
    >
      <span class={`badge ${scene.isActive ? 'on' : ''}`}>
        <Icon name="scene" />
      </span>
      <span class="words">
        <span class="title">{scene.name}</span> {detail && <span class="detail">{detail}</span>}
      </span>
    </button>
  );
}

export function Scenes(props: HomeProps): VNode {
  const { home } = props;
  const [edited, edit] = useState<string>();
  const scene = home.scenes.find(({ id }) => id === edited);
  return (
    <>
      {home.scenes.length === 0 ? (
        <Empty icon="scene" title="No scenes yet">
          Set the lights as you like them, and save that as a scene. One tap then brings it back.
        </Empty>
      ) : (
        <ul class="cards">
          {home.scenes.map((each) => (
            <li key={each.id} class="card scene-card">
              <SceneButton {...props} scene={each} detail={reachOf(home, each)} />
              <button
                type="button"
                class="round"
                aria-label={`Edit ${each.name}`}
                aria-haspopup="dialog"
                onClick={() => edit(each.id)}
              >
                <Icon name="pencil" />
              </button>
            </li>
          ))}
        </ul>
      )}
      <button type="button" class="button add" aria-haspopup="dialog" onClick={() => edit(NEW_SCENE)}>
        <Icon name="plus" />
        New scene
      </button>
      {(scene ?? edited === NEW_SCENE) && <SceneSheet {...props} scene={scene} onClose={() => edit(undefined)} />}
    </>
  );
}
