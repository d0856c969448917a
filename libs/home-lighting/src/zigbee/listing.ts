/** What Zigbee2MQTT lists on `bridge/devices` and `bridge/groups`. Entries that make no sense are passed over. */
import { isRecord } from '#core';

/** A property of a device's state, from the `exposes` of its model. */
export interface Feature {
  /** What it is, such as `state`. */
  readonly name: string;
  /** Its key in messages, such as `state_left`. */
  readonly property: string;
  /** `light`, `switch`, `cover` and so on, if it is part of one. */
  readonly partOf?: string;
  readonly endpoint?: string;
  readonly isSettable: boolean;
  readonly isGettable: boolean;
  readonly unit?: string;
  readonly min?: number;
  readonly max?: number;
  /** The two values of a binary property. */
  readonly on?: unknown;
  readonly off?: unknown;
}

export interface ListedDevice {
  readonly ieee: string;
  readonly name: string;
  readonly isDisabled: boolean;
  /** Its receiver is off most of the time, so questions do not reach it. */
  readonly sleeps: boolean;
  /** Undefined until Zigbee2MQTT has interviewed it. */
  readonly features?: readonly Feature[];
  /** Endpoints' names by their numbers. */
  readonly endpoints: Readonly<Record<string, string | undefined>>;
}

export interface ListedGroup {
  readonly name: string;
  readonly members: readonly { readonly ieee: string; readonly endpoint: string }[];
}

/** The bits of `access`. */
const [PUBLISHED, SETTABLE, GETTABLE] = [1, 2, 4];

const recordsIn = (list: unknown): Record<string, unknown>[] => (Array.isArray(list) ? list.filter(isRecord) : []);
const textIn = (value: unknown): string | undefined => (typeof value === 'string' && value ? value : undefined);
const numberIn = (value: unknown): number | undefined => (typeof value === 'number' ? value : undefined);

function featureOf(expose: Record<string, unknown>, whole?: Record<string, unknown>): Feature[] {
  const [name, property, access = 0] = [textIn(expose.name), textIn(expose.property), numberIn(expose.access)];
  if (!name || !property || !(access & PUBLISHED) || expose.category === 'config') return [];
  return [
    {
      name,
      property,
      partOf: textIn(whole?.type),
      endpoint: textIn(expose.endpoint ?? whole?.endpoint),
      isSettable: Boolean(access & SETTABLE),
      isGettable: Boolean(access & GETTABLE),
      unit: textIn(expose.unit),
      min: numberIn(expose.value_min),
      max: numberIn(expose.value_max),
      on: expose.value_on,
      off: expose.value_off,
    },
  ];
}

export function featuresIn(exposes: unknown): Feature[] {
  return recordsIn(exposes).flatMap((expose) =>
    expose.property === undefined && expose.category !== 'config'
      ? recordsIn(expose.features).flatMap((part) => featureOf(part, expose))
      : featureOf(expose),
  );
}

function deviceOf(entry: Record<string, unknown>): ListedDevice[] {
  const { ieee_address: ieee, type, definition, power_source: power } = entry;
  const name = textIn(entry.friendly_name);
  // Zigbee2MQTT allows no other names. A broker would end the connection at a subscription to one.
  if (!name || !/^[^+#\p{Cc}]{1,5000}$/u.test(name)) return [];
  if (type === 'Coordinator' || typeof ieee !== 'string' || !/^0x[\da-f]{16}$/i.test(ieee)) return [];
  const endpoints = Object.entries(isRecord(entry.endpoints) ? entry.endpoints : {}).map(
    ([id, endpoint]) => [id, isRecord(endpoint) ? textIn(endpoint.name) : undefined] as const,
  );
  const isKnown = isRecord(definition) && entry.interviewing !== true && entry.interview_state !== 'PENDING';
  return [
    {
      ieee,
      name,
      isDisabled: entry.disabled === true,
      sleeps: power === 'Battery' || (type !== 'Router' && (power ?? 'Unknown') === 'Unknown'),
      features: isKnown ? featuresIn(definition.exposes) : undefined,
      endpoints: Object.fromEntries(endpoints),
    },
  ];
}

/** Undefined for anything but a real list, which has the coordinator in it. */
export function devicesIn(list: unknown): ListedDevice[] | undefined {
  const entries = recordsIn(list);
  return entries.some(({ type }) => type === 'Coordinator') ? entries.flatMap(deviceOf) : undefined;
}

export function groupsIn(list: unknown): ListedGroup[] {
  return recordsIn(list).map((group) => ({
    name: String(group.friendly_name),
    members: recordsIn(group.members).map((each) => ({
      ieee: String(each.ieee_address),
      endpoint: String(each.endpoint),
    })),
  }));
}
