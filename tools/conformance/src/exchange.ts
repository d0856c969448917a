/**
 * The guide's exchanges as data. In any text, `{name}` stands for an identity of the CSEs under test or for an ID
 * that an earlier exchange learned.
 */

export type Format = 'json' | 'xml';

/** A value that the CSE chooses. With `as`, later exchanges know it by that name. */
export class Chosen {
  readonly description: string;
  readonly pattern: RegExp;
  readonly as?: string;

  constructor(description: string, pattern: RegExp, as?: string) {
    this.description = description;
    this.pattern = pattern;
    this.as = as;
  }
}

export const timestamp = new Chosen('a timestamp', /^\d{8}T\d{6}(,\d{1,6})?$/);
export const anyName = new Chosen('a name', /^[\w.-]+$/);
export const newId = (as: string): Chosen => new Chosen('a resource ID', /^[\w.-]+$/, as);

/** A body in its JSON shape, with members in the order that XML demands. */
export type Value = string | number | boolean | Chosen | readonly Value[] | Members;
export interface Members {
  readonly [name: string]: Value;
}

export interface Expectation {
  /** The status of a response, or the request line of a notification. */
  readonly start: string;
  readonly headers: Readonly<Record<string, string | Chosen>>;
  /** Without one, the body must be empty. */
  readonly body?: Members;
  /** Content-Location must be an unstructured address at `cse`. Later exchanges know its resource ID as `as`. */
  readonly creates?: { readonly cse: string; readonly as: string };
}

export interface GuideRequest {
  readonly host: 'in' | 'mn';
  readonly method: 'GET' | 'POST' | 'DELETE';
  readonly path: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: Members;
}

export type Light = 1 | 2;

/** A request to send, or a light whose next notification to await, and what must arrive. */
export type Exchange = { readonly clause: string; readonly title: string; readonly expected: Expectation } & (
  { readonly request: GuideRequest } | { readonly notified: Light }
);

/** One HTTP message as it crossed the wire. */
export interface Message {
  readonly start: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

export interface Difference {
  readonly where: string;
  readonly expected: string;
  readonly actual: string;
}
