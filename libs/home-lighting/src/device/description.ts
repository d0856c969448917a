/** How an author describes a device. */
import {
  badRequest,
  type FlexContainer,
  isName,
  NAME_RULE,
  quote,
  type Resource,
  type ResourceDeclaration,
  type ResourceRoot,
  standardModel,
  validateAttributes,
} from '#core';

/** The root element of a class of TS-0023, such as `cod:devLt` or `cod:brigs`. */
type ClassRoot = Exclude<Extract<ResourceRoot, `${'cod' | 'hd'}:${string}`>, `${string}Annc`>;

/** Data points by module class: `{ 'cod:binSh': { state: true }, 'cod:brigs': { brigs: 40 } }`. */
export type DeviceValues = { readonly [R in ClassRoot]?: Readonly<Omit<Resource<R>, keyof FlexContainer | 'dgt'>> };

export interface DeviceDescription {
  /** The device class, such as `cod:devLt`. */
  readonly kind: ClassRoot;
  /** What the device calls itself. A name that people give it in the home wins. */
  readonly name?: string;
  /** For the device, and for each of its readings. */
  readonly labels?: readonly string[];
  /** The modules that take commands, with the values that they have at first. */
  readonly controls?: DeviceValues;
  /**
   * The modules that the device reports, which keep a history. Where a module is a control too, as a thermostat's
   * `cod:tempe` is, the data points named here are the ones that take no commands.
   */
  readonly readings?: DeviceValues;
  /**
   * Makes the hardware follow. `changes` has the module that was commanded, and `values` has all. It gets one command at
   * a time, and first the remembered values. If it throws, the module goes back to what it was.
   */
  readonly onCommand?: (changes: DeviceValues, values: DeviceValues) => unknown;
}

export type DataPoints = Record<string, unknown>;

/** The modules of some values, without the data points that are undefined. */
export function modulesOf(values: DeviceValues = {}): [root: string, DataPoints][] {
  return Object.entries<object | undefined>(values).flatMap(([root, points]) =>
    points ? [[root, Object.fromEntries(Object.entries(points).filter(([, value]) => value !== undefined))]] : [],
  );
}

export function classOf(root: string, kind: 'device' | 'moduleclass'): ResourceDeclaration {
  const declaration = standardModel.resource(root);
  if (declaration && String(declaration.specialization).includes(`.${kind}.`)) return declaration;
  const wanted = kind === 'device' ? 'device class, such as cod:devLt' : 'module class, such as cod:binSh';
  throw badRequest(`${quote(root)} is not a ${wanted}`);
}

/** The CSE would refuse a wrong value at every attempt, long after the call that brought it. */
export function checkValues(values?: DeviceValues): void {
  for (const [root, points] of modulesOf(values)) validateAttributes(classOf(root, 'moduleclass'), 'update', points);
}

export function checkDescription(id: string, { kind, controls, readings, labels = [] }: DeviceDescription): void {
  if (!isName(id)) throw badRequest(`a device's ID must be ${NAME_RULE}, not ${quote(id)}`);
  validateAttributes(classOf(kind, 'device'), 'update', { lbl: labels });
  checkValues(controls);
  checkValues(readings);
  const roots = new Set([...modulesOf(controls), ...modulesOf(readings)].map(([root]) => root));
  const names = new Set([...roots].map((root) => classOf(root, 'moduleclass').long));
  if (names.size < roots.size) throw badRequest(`${id} has one module class with both hd: and cod:; keep one of them`);
}
