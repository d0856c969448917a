import type { HomeContents } from 'onem2m-kit/home-lighting';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { fetchJson, Problem } from '#console/web';
import './house.css';

const HOME = '/mn-cse';
const DOOR_OPEN = 2;

type HomeView = HomeContents & { readonly id: string };
type DeviceView = HomeContents['devices'][number];
type Values = DeviceView['modules'][number]['values'];

/** The home as the phone knows it, so that a device is there whoever runs it. */
export function useHome(isPhoneUp: boolean): HomeView | undefined {
  const [home, setHome] = useState<HomeView>();
  useEffect(() => {
    if (!isPhoneUp) return undefined;
    const events = new EventSource('api/phone');
    events.onmessage = ({ data }: MessageEvent<string>) =>
      setHome((JSON.parse(data) as { homes: HomeView[] }).homes.find(({ id }) => id === HOME));
    return () => events.close();
  }, [isPhoneUp]);
  return home;
}

function valuesOf({ modules }: DeviceView, type: string): Values | undefined {
  return modules.find((module) => module.type === type)?.values;
}

/** The few words that fit on a tile. The phone shows the rest. */
function stateOf(device: DeviceView): string {
  if (!device.online) return 'offline';
  const of = (type: string): Values | undefined => valuesOf(device, type);
  const withUnit = (value: unknown, unit: string): string | false => typeof value === 'number' && `${value} ${unit}`;
  const [power, motion, door] = [of('binarySwitch'), of('motionSensor'), of('doorStatus')];
  if (power && !power.powerState) return 'off';
  const words = [
    withUnit(of('brightness')?.brightness, '%') || withUnit(of('energyConsumption')?.power, 'W') || (power && 'on'),
    withUnit(of('temperature')?.currentTemperature, '°C'),
    motion && (motion.alarm ? 'motion' : 'still'),
    door && (door.doorState === DOOR_OPEN ? 'open' : 'closed'),
  ].filter(Boolean);
  return words.join(' · ') || Object.values(device.modules[0]?.values ?? {}).join(' · ');
}

/** The colour of its dot, while it is active. */
function glowOf(device: DeviceView): string | undefined {
  const of = (type: string): Values | undefined => valuesOf(device, type);
  const colour = of('colour');
  const isActive =
    of('binarySwitch')?.powerState ?? of('motionSensor')?.alarm ?? of('doorStatus')?.doorState === DOOR_OPEN;
  if (!isActive || !device.online) return undefined;
  if (colour) return `rgb(${Number(colour.red)} ${Number(colour.green)} ${Number(colour.blue)})`;
  return device.isLight ? '#ffc44d' : 'var(--accent)';
}

/** What a hand can do to a simulated device: the action, the button's text, and its name. */
function actionsOf(device: DeviceView): [action: string, text: string, name: string][] {
  const { name } = device;
  if (valuesOf(device, 'motionSensor')) return [['pass', 'Walk by', `Walk by ${name}`]];
  if (valuesOf(device, 'temperature')) {
    return [
      ['cool', '−', `Make ${name} a degree colder`],
      ['warm', '+', `Make ${name} a degree warmer`],
    ];
  }
  const door = valuesOf(device, 'doorStatus');
  const verb = door?.doorState === DOOR_OPEN ? 'Close' : 'Open';
  return door ? [['open', verb, `${verb} ${name}`]] : [['switch', 'Switch', `Switch ${name}`]];
}

interface Props {
  readonly rooms: HomeContents['rooms'];
  readonly devices: readonly DeviceView[];
  /** The name of the AE whose devices can be touched. */
  readonly simulator?: string;
}

/** The devices by room. Its buttons act on the simulated hardware, not on the CSE, as somebody in the house would. */
export function House({ rooms, devices, simulator }: Props): VNode {
  const [problem, setProblem] = useState<string>();
  const touch = ({ id, name }: DeviceView, action: string): void => {
    setProblem(undefined);
    fetchJson(`api/devices/${id.split('/').at(-1)}`, { action }).catch((error: Error) =>
      setProblem(`${name}: ${error.message}`),
    );
  };
  const canTouch = ({ id, online }: DeviceView): boolean => online && id.split('/').at(-2) === simulator;
  const occupied = [...rooms, { id: undefined, name: rooms.length > 0 ? 'In no room' : 'Devices' }]
    .map(({ id, name }) => ({ id, name, inside: devices.filter(({ room }) => room === id) }))
    .filter(({ inside }) => inside.length > 0);
  return (
    <section class="card house" aria-label="The house">
      {occupied.map(({ id, name, inside }) => (
        <section key={id ?? ''} aria-label={name}>
          <h2>{name}</h2>
          <ul>
            {inside.map((device) => (
              <li key={device.id} class={device.online ? '' : 'quiet'}>
                <i style={{ '--glow': glowOf(device) }} class={glowOf(device) ? 'lit' : ''} />
                <span>
                  <b title={device.name}>{device.name}</b> <span class="quiet">{stateOf(device)}</span>
                </span>
                {canTouch(device) &&
                  actionsOf(device).map(([action, text, label]) => (
                    <button key={action} type="button" aria-label={label} onClick={() => touch(device, action)}>
                      {text}
                    </button>
                  ))}
              </li>
            ))}
          </ul>
        </section>
      ))}
      <Problem text={problem} />
    </section>
  );
}
