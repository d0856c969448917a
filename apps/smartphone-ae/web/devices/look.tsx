/** How a device looks at a glance: its icon, its colour, and its state in a few words. */
import type { VNode } from 'preact';
import type { DeviceView } from '../../src/view.js';
import { wordsOf } from '../names.js';
import { Icon, type IconName } from '../ui/icon.js';
import { paintOfWhite } from './colour.js';
import { coloursOf, isOn, levelsOf, switchesOf } from './controls.js';
import { readingsOf } from './readings.js';
import { moment } from './units.js';

export interface Look {
  readonly icon: IconName;
  /** It is on, or senses something. */
  readonly isActive: boolean;
  /** Its colour while it is active, where that is not a lamp's usual yellow. */
  readonly tint?: string;
  /** The main reading of a device that has no switch. */
  readonly headline?: string;
  readonly state: string;
  readonly needsCare: boolean;
}

const ICONS: readonly (readonly [RegExp, IconName])[] = [
  [/Plug/, 'plug'],
  [/Heater|Oven|Cooktop|Kettle/, 'flame'],
  [/Fan|AirConditioner|AirPurifier/, 'fan'],
  [/Shade/, 'shade'],
  [/Lock/, 'lock'],
];
const TINTS: Partial<Record<IconName, string>> = { flame: '#ff9a62', plug: '#6fd6a0', motion: '#8fc1ff' };
const LOW_BATTERY = 15;

export const kindOf = ({ type }: DeviceView): string =>
  type === 'container' ? 'Readings' : wordsOf(type.replace(/^device(?=.)/, ''));

/** A lamp with both modules shows the one that was set last. */
function lampTint(device: DeviceView): string | undefined {
  const [colour] = coloursOf(device);
  const white = levelsOf(device).find(({ key }) => key === 'colourTemperature');
  const isWhite = white && (white.module.changedAt ?? 0) > (colour?.module.changedAt ?? 0) + 1000;
  if (colour?.shade && colour.shade.saturation > 15 && !isWhite) return `hsl(${colour.shade.hue} 85% 72%)`;
  return white?.value === undefined ? undefined : paintOfWhite(white.value);
}

export function lookOf(device: DeviceView): Look {
  const { known, others } = readingsOf(device);
  const readings = known.filter(({ isUpkeep }) => !isUpkeep);
  const switches = switchesOf(device);
  const [level] = levelsOf(device);
  const hasSwitch = switches.length > 0;
  const main = hasSwitch ? undefined : readings[0];
  const icon = device.isLight
    ? 'bulb'
    : (ICONS.find(([pattern]) => pattern.test(device.type))?.[1] ?? main?.icon ?? (hasSwitch ? 'power' : 'box'));
  if (!device.online) return { icon, isActive: false, state: 'Offline', needsCare: true };

  const isActive = hasSwitch
    ? isOn(device)
    : main?.states !== undefined && main.isRaised(main.number ?? main.rest ?? 0);
  const isAlarmed = readings.some(({ isAlarm, number }) => isAlarm && number === 1);
  const isBatteryLow = known
    .filter(({ isUpkeep }) => isUpkeep)
    .some(({ key, number }) =>
      key === 'lowBattery' ? number === 1 : key === 'level' && number !== undefined && number <= LOW_BATTERY,
    );
  const isKnown = switches.some(({ values }) => typeof values.powerState === 'boolean');
  const words = [
    hasSwitch && (isActive ? 'On' : isKnown ? 'Off' : 'Unknown'),
    device.problem && 'Has a problem',
    isBatteryLow && 'Battery low',
    level?.value !== undefined && (isActive || !hasSwitch) && level.scale.format(level.value),
    ...readings
      .filter((reading) => reading !== main && !(hasSwitch && !isActive && reading.number === 0))
      .map(({ label, text, icon }) =>
        icon === 'gauge' || (icon === 'drop' && !hasSwitch) ? `${label} ${text}` : text,
      ),
  ].filter(Boolean);
  const unexplained = others.find(({ module }) => module.type !== 'faultDetection');
  const updated = main?.module.changedAt === undefined ? main?.label : `Updated ${moment(main.module.changedAt)}`;
  const fallback = updated ?? (unexplained ? `${unexplained.label}: ${unexplained.text}` : kindOf(device));
  return {
    icon,
    isActive,
    tint: isAlarmed ? '#ff8a80' : device.isLight ? lampTint(device) : (TINTS[icon] ?? TINTS.motion),
    headline: main?.text,
    state: words.slice(0, 2).join(' · ') || fallback,
    needsCare: isAlarmed || isBatteryLow || device.problem !== undefined,
  };
}

export function Badge({ look: { icon, isActive, tint } }: { look: Look }): VNode {
  return (
    <span class={`badge ${isActive ? 'on' : ''}`} style={{ '--tint': tint }}>
      <Icon name={icon} />
    </span>
  );
}
