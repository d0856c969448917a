import { isDeepStrictEqual } from 'node:util';
import { anyFlexContainer } from '#core';
import type { DataPoints } from './description.js';

/** The part that outlasts a restart. */
export interface Remembered {
  readonly actual: DataPoints;
  readonly stored?: DataPoints;
}

export type StoredModule = DataPoints & { readonly ri: string; readonly st: number };

function pick(points: DataPoints, keep: (name: string, value: unknown) => boolean): DataPoints {
  return Object.fromEntries(Object.entries(points).filter(([name, value]) => keep(name, value)));
}

const dataPointsOf = (resource: DataPoints): DataPoints =>
  pick(resource, (name) => !(name in anyFlexContainer.fields) && name !== 'dgt' && !name.includes(':'));

/**
 * One module's values at the device and at the CSE. It decides which of the two has the last word: what another wrote is
 * a command, and whatever else differs is the device's to write.
 */
export class ModuleState {
  actual: DataPoints = {};
  /** Whether others may command a data point. */
  takes: (name: string) => boolean = () => false;
  /** Undefined until the resource has been seen. */
  #stored?: DataPoints;
  /** Reported before that, so not to be replaced by what the resource has. */
  readonly #reported = new Set<string>();
  /** For each data point, the state tag at which it was last seen. Answers and notifications overtake each other. */
  readonly #tags = new Map<string, number>();
  /** The state tag of the last command. */
  #heard = -1;
  #id?: string;

  get remembered(): Remembered {
    return { actual: this.actual, stored: this.#stored };
  }

  /** What the CSE lacks. */
  get unwritten(): DataPoints {
    return pick(this.actual, (name, value) => !isDeepStrictEqual(value, this.#stored?.[name]));
  }

  restore({ actual, stored }: Remembered): void {
    this.actual = { ...this.actual, ...actual, ...pick(this.actual, (name) => this.#reported.has(name)) };
    this.#stored = stored;
  }

  /** Returns the values that are new. */
  report(values: DataPoints): DataPoints {
    const changes = pick(values, (name, value) => !isDeepStrictEqual(value, this.actual[name]));
    this.actual = { ...this.actual, ...values };
    for (const name of Object.keys(values)) this.#reported.add(name);
    return changes;
  }

  /** A CSE that has gone back to a backup counts lower again. */
  forgetTags(): void {
    this.#tags.clear();
    this.#heard = -1;
  }

  wrote(values: DataPoints, resource: StoredModule): void {
    this.#note(
      pick(values, (name) => name !== 'dgt'),
      resource,
    );
  }

  /** Takes another's update, and returns the command in it. One that repeats the present values is a command too. */
  notified(resource: StoredModule): DataPoints | undefined {
    const values = dataPointsOf(resource);
    this.#note(values, resource);
    return resource.st > this.#heard ? this.#command(values, resource) : undefined;
  }

  /** Takes the resource as it was read, and returns the command that was missed, if any. */
  read(resource: StoredModule, obeysAtFirst: boolean): DataPoints | undefined {
    const values = dataPointsOf(resource);
    const before = this.#stored;
    const fresh = this.#note(values, resource);
    const news = pick(fresh, (name, value) =>
      before ? !isDeepStrictEqual(value, before[name]) : !this.#reported.has(name),
    );
    const isCommand = (name: string, value: unknown): boolean =>
      this.takes(name) && (before !== undefined || obeysAtFirst) && !isDeepStrictEqual(value, this.actual[name]);
    const command = this.#command(pick(news, isCommand), resource);
    if (before) return command;
    this.actual = { ...this.actual, ...pick(news, (name, value) => !isCommand(name, value)) };
    // The CSE still owes the notifications of the commands that came while the application was stopped.
    this.#heard = resource.st;
    return command;
  }

  #command(values: DataPoints, { st }: StoredModule): DataPoints | undefined {
    const command = pick(values, this.takes);
    if (Object.keys(command).length === 0) return undefined;
    this.#heard = st;
    return command;
  }

  /** Returns the values that were not outdated. */
  #note(values: DataPoints, { ri, st }: StoredModule): DataPoints {
    if (ri !== this.#id) this.forgetTags();
    this.#id = ri;
    const fresh = pick(values, (name) => st > (this.#tags.get(name) ?? -1));
    for (const name of Object.keys(fresh)) this.#tags.set(name, st);
    this.#stored = { ...this.#stored, ...fresh };
    return fresh;
  }
}
