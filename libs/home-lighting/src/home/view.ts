/** A home as plain data, ready for JSON. */
import type { LightState } from '../light-state.js';

export interface LightView {
  /** The address of its container. */
  readonly id: string;
  readonly name: string;
  /** Null until a state has been read. */
  readonly state: LightState | null;
  /** Whether a request to the group reaches it. */
  readonly grouped: boolean;
}

/** Null until it is known. A list or an object comes as its JSON text, and a long text is cut short. */
export type Value = string | number | boolean | null;

/** One function of a device: a TS-0023 module, a guide's light container, or a container of readings. */
export interface ModuleView {
  /** Its address. */
  readonly id: string;
  /** Its resource name. */
  readonly name: string;
  /**
   * The module class's long name, such as `binarySwitch`, `brightness`, `colour` or `temperature`, in either domain.
   * A guide's light has a `binarySwitch`, and a container of readings is a `container`.
   */
  readonly type: string;
  /**
   * By long name where the model has one: `{ powerState }`, `{ brightness }`, `{ red, green, blue }`. A container has
   * the fields of its newest instance, or `{ content }` if that is no object.
   */
  readonly values: Readonly<Record<string, Value>>;
  /** When it last changed, in milliseconds since 1970. */
  readonly changedAt?: number;
  readonly hasHistory: boolean;
}

export interface DeviceView {
  /** Its address. A guide's light has the `id` of its `LightView`. */
  readonly id: string;
  /** The name that people gave it, or else `ownName`. */
  readonly name: string;
  readonly ownName: string;
  /**
   * The device class's long name, such as `deviceLight` or `deviceSmartPlug`, or `container` for bare readings. An
   * application that has joined and shows nothing is an `application`.
   */
  readonly type: string;
  /** "All lights" and a room's switch reach it. */
  readonly isLight: boolean;
  readonly isSimulated: boolean;
  /** The `id` of its room. */
  readonly room?: string;
  /** False when its application has gone, or reports it as out of reach. Its modules then hold what was last known. */
  readonly online: boolean;
  /** In words: why it is offline, what fault it reports, or why it cannot be read in full. */
  readonly problem?: string;
  readonly modules: readonly ModuleView[];
}

export interface RoomView {
  /** It stays the same when the room is renamed. */
  readonly id: string;
  readonly name: string;
}

export interface SceneView {
  readonly id: string;
  readonly name: string;
  /** The `id` of each device that it sets. */
  readonly devices: readonly string[];
  /** Those devices are now as it would set them. */
  readonly isActive: boolean;
}

/** At most 300 points, oldest first. Where there were more, each stretch of time keeps its lowest and its highest. */
export interface History {
  /** Milliseconds since 1970, as the times of the points are. */
  readonly since: number;
  readonly until: number;
  /** A value holds until the next. True is 1 and false is 0. */
  readonly points: readonly (readonly [time: number, value: number])[];
}

export interface HomeContents {
  /** The address of the group of all its lights. Switching it also switches the `devices` that are lights. */
  readonly group?: string;
  /** The guide's lights. Each is among the `devices` too. */
  readonly lights: readonly LightView[];
  /** These three are sorted by name. */
  readonly devices: readonly DeviceView[];
  readonly rooms: readonly RoomView[];
  readonly scenes: readonly SceneView[];
}

/** A member of a group, a room or a scene that did not take a command. */
export interface Failure {
  readonly name: string;
  readonly reason: string;
}
