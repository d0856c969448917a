import type { VNode } from 'preact';
import { nameOf } from '../names.js';
import { Icon } from '../ui/icon.js';
import { levelsOf, switchesOf } from './controls.js';
import { type DeviceProps, LevelSlider, Power } from './inputs.js';
import { Badge, lookOf } from './look.js';

/** Its top row switches the device, and the rest opens its sheet. */
export function Tile({ onOpen, ...props }: DeviceProps & { onOpen: () => void }): VNode {
  const { home, device } = props;
  const look = lookOf(device);
  const name = nameOf(device);
  // The guide calls its lights by their resource names.
  const isFromGuide = device.name === device.ownName && home.lights.some(({ id }) => id === device.id);
  const alias = isFromGuide && name.toLowerCase() !== device.name.toLowerCase() ? device.name : undefined;
  const level = levelsOf(device).find(({ scale }) => !scale.spectrum);
  const hasSwitch = switchesOf(device).length > 0;
  const mood = !device.online ? 'away' : look.isActive ? 'lit' : hasSwitch ? 'unlit' : '';
  return (
    <li class={`card tile ${mood}`} style={{ '--tint': look.tint }}>
      {hasSwitch ? (
        <Power {...props} class="tile-top" label={alias ? `${name} (${alias})` : name}>
          <Badge look={look} />
        </Power>
      ) : (
        <div class="tile-top" aria-hidden="true">
          <Badge look={look} />
          <span class="headline">{look.headline}</span>
        </div>
      )}
      <button
        type="button"
        id={`open:${encodeURIComponent(device.id)}`}
        class="opener"
        aria-haspopup="dialog"
        onClick={onOpen}
      >
        <span class="title">{name}</span> <span class="spoken">{look.headline}</span>{' '}
        <span class={`detail ${look.needsCare ? 'bad' : ''}`}>
          {!device.online && <Icon name="offline" />}
          {look.state}
          {alias && ` · ${alias}`}
        </span>
      </button>
      {level && device.online && <LevelSlider {...props} level={level} label={`${level.label} of ${name}`} compact />}
    </li>
  );
}
