/** What the phone's server tells its page. Types only, so both sides can import them. */

export type State = 'ON' | 'OFF';

export interface LightView {
  /** The address of its container. */
  readonly id: string;
  readonly name: string;
  /** Null until a state has been read. */
  readonly state: State | null;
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
  /** The device class's long name, such as `deviceLight` or `deviceSmartPlug`, or `container` for bare readings. */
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
  /** Its address. */
  readonly id: string;
  readonly name: string;
}

export interface SceneView {
  /** Its address. */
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

export interface HomeView {
  /** The CSE-ID of its gateway. */
  readonly id: string;
  readonly name: string;
  readonly reachable: boolean;
  /** Why the lights cannot be read. */
  readonly problem?: string;
  /** The address of the group of all its lights. Switching it also switches the `devices` that are lights. */
  readonly group?: string;
  /** The guide's lights. Each is among the `devices` too. */
  readonly lights: readonly LightView[];
  /** These three are sorted by name. */
  readonly devices: readonly DeviceView[];
  readonly rooms: readonly RoomView[];
  readonly scenes: readonly SceneView[];
}

export interface PhoneView {
  /** Grows with each change, so that the page can drop a view that arrives late. */
  readonly revision: number;
  /** How the phone stands with its registrar. */
  readonly status: 'connecting' | 'connected' | 'unreachable';
  readonly problem?: string;
  readonly homes: readonly HomeView[];
}

/** `PUT /api/state` */
export interface Command {
  /** The `id` of a light, a device or a room, or the `group` of a home. */
  readonly target: string;
  readonly state: State;
}

/**
 * The JSON body of each command. Each answers with a `CommandResult`, or fails with `{ error }`. A name has 1 to 64
 * characters. `GET /api/history?module=ID&value=NAME` answers with the last day's `History` of one of a module's values.
 */
export interface Commands {
  'PUT /api/state': Command;
  /** Those that come while one for the module is under way are merged, and the last value wins. */
  'PUT /api/module': { module: string; values: Record<string, Value> };
  /** Null gives it its own name back, or takes it out of its room. */
  'PATCH /api/device': { device: string; name?: string | null; room?: string | null };
  'POST /api/room': { home: string; name: string };
  'PATCH /api/room': { room: string; name: string };
  /** Its devices stay, without a room. */
  'DELETE /api/room': { room: string };
  /** Saves how these devices are set now. By default they are all the lights. */
  'POST /api/scene': { home: string; name: string; devices?: string[] };
  /** With `devices`, saves it anew. */
  'PATCH /api/scene': { scene: string; name?: string; devices?: string[] };
  'DELETE /api/scene': { scene: string };
  'POST /api/scene/apply': { scene: string };
}

export interface Failure {
  readonly name: string;
  readonly reason: string;
}

export interface CommandResult {
  /** The members of a group, a room or a scene that did not take the command. */
  readonly failures: readonly Failure[];
  /** The room or scene that was created. */
  readonly id?: string;
  readonly view: PhoneView;
}
