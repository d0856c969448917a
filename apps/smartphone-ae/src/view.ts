/** What the phone's server tells its page. Types only, so both sides can import them. */
import type { Failure, HomeContents, Value } from 'onem2m-kit/home-lighting';

export type {
  DeviceView,
  Failure,
  History,
  LightView,
  ModuleView,
  RoomView,
  SceneView,
  Value,
} from 'onem2m-kit/home-lighting';

export type State = 'ON' | 'OFF';

export interface HomeView extends HomeContents {
  /** The CSE-ID of its gateway. */
  readonly id: string;
  readonly name: string;
  readonly reachable: boolean;
  /** Why the lights cannot be read. */
  readonly problem?: string;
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

export interface CommandResult {
  /** The members of a group, a room or a scene that did not take the command. */
  readonly failures: readonly Failure[];
  /** The room or scene that was created. */
  readonly id?: string;
  readonly view: PhoneView;
}
