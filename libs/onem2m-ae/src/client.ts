import {
  AddressForm,
  type AggregatedResponse,
  type Content,
  type ContentInstance,
  ContentStatus,
  type CreateAttributes,
  cseIdOf,
  type FilterCriteria,
  isRecord,
  isSuccess,
  type Notification,
  OneM2MError,
  Operation,
  quote,
  type RequestPrimitive,
  reasonOf,
  type Resource,
  type ResourceRoot,
  ResourceType,
  type ResponsePrimitive,
  ResultContent,
  type Specialization,
  type Specialized,
  type SpecializedCreate,
  type SpecializedUpdate,
  Status,
  type TimeSeriesInstance,
  type UpdateAttributes,
} from '#core/portable';
import { type WithDates, withTimestamps } from './dates.js';
import { type HistoryRange, type Instance, readHistory } from './history.js';
import {
  type AnyKind,
  type CreateOf,
  creation,
  type FlexInstance,
  type FlexKind,
  type Kind,
  type ResourceOf,
  rootOf,
  typed,
  type UpdateOf,
} from './kind.js';
import { isNewer } from './notifications/is-newer.js';

export type Send = (request: RequestPrimitive) => Promise<ResponsePrimitive>;

export interface DiscoveryOptions {
  /** Answer with resource IDs instead of paths of names. */
  readonly unstructured?: boolean;
}

/** What one member of a group answered: a resource or an error. */
export interface MemberResult<T> {
  /** The member's address as the CSE gives it, where it does. */
  readonly address?: string;
  readonly resource?: T;
  readonly error?: OneM2MError;
}

const DISCOVERY = 1;

export function hasStatus(error: unknown, ...statuses: number[]): error is OneM2MError {
  return error instanceof OneM2MError && statuses.includes(error.status);
}

function fanOutPoint(group: string, path?: string): string {
  return path ? `${group}/fopt/${path}` : `${group}/fopt`;
}

function unwrap(kind: Kind, { pc = {} }: ResponsePrimitive, address: string): Content {
  const root = rootOf(kind);
  if (isRecord(pc[root])) return typed(kind, pc[root]);
  const found = Object.keys(pc)[0] ?? 'no content';
  throw new OneM2MError(Status.contentsUnacceptable, `${quote(address)} answered with ${found}, not ${root}`);
}

/**
 * Typed requests to the CSE. An address is CSE-relative (`home_gateway/light_ae1`, with `-` for any CSEBase's
 * name), SP-relative (`/mn-cse/...`) or absolute. A failure rejects with a `OneM2MError`. A resource's kind is its root
 * element, such as `m2m:cnt` or `cod:binSh`, or the `Specialization` of a flexContainer of your own.
 */
export class Client {
  readonly #send: Send;

  /** @internal */
  constructor(send: Send) {
    this.#send = send;
  }

  /** Any request. The originator, request ID and release are filled in. */
  async request(request: RequestPrimitive): Promise<ResponsePrimitive> {
    const response = await this.#send(request);
    if (isSuccess(response.rsc)) return response;
    throw new OneM2MError(response.rsc, reasonOf(response));
  }

  /** A specialization's `mgd` or `cnd` is filled in. */
  create<R extends ResourceRoot>(root: R, parent: string, attributes: CreateAttributes<R>): Promise<Resource<R>>;
  create<const S extends Specialization>(
    kind: S,
    parent: string,
    attributes: SpecializedCreate<S>,
  ): Promise<Specialized<S>>;
  // The last overload of each call takes every kind, since TypeScript 7 explains a mistake by the last one alone.
  create<const K extends AnyKind>(kind: K, parent: string, attributes: CreateOf<K>): Promise<ResourceOf<K>>;
  async create(kind: Kind, parent: string, attributes: object): Promise<unknown> {
    return unwrap(kind, await this.request(creation(kind, parent, attributes)), parent);
  }

  retrieve<R extends ResourceRoot>(root: R, address: string): Promise<Resource<R>>;
  retrieve<const S extends Specialization>(kind: S, address: string): Promise<Specialized<S>>;
  retrieve<const K extends AnyKind>(kind: K, address: string): Promise<ResourceOf<K>>;
  retrieve(kind: Kind, address: string): Promise<unknown> {
    return this.#retrieve(kind, address);
  }

  /** Like `retrieve`, but undefined when there is no such resource. */
  find<R extends ResourceRoot>(root: R, address: string): Promise<Resource<R> | undefined>;
  find<const S extends Specialization>(kind: S, address: string): Promise<Specialized<S> | undefined>;
  find<const K extends AnyKind>(kind: K, address: string): Promise<ResourceOf<K> | undefined>;
  find(kind: Kind, address: string): Promise<unknown> {
    return this.#retrieve(kind, address).catch((error: unknown) => {
      if (hasStatus(error, Status.notFound)) return undefined;
      throw error;
    });
  }

  /** A container's newest instance, or the newest whose content passes a test. Undefined when there is none. */
  async latest(
    container: string,
    test: (content: unknown) => boolean = () => true,
  ): Promise<ContentInstance | undefined> {
    const newest = await this.find('m2m:cin', `${container}/la`);
    if (!newest || test(newest.con)) return newest;
    let found: ContentInstance | undefined;
    const fc = { ty: [ResourceType.contentInstance], lvl: 1 };
    const request = { op: Operation.retrieve, to: container, rcn: ResultContent.attributesAndChildren, fc };
    for await (const page of this.#pages(request)) {
      for (const instance of (unwrap('m2m:cnt', page, container)['m2m:cin'] ?? []) as ContentInstance[]) {
        if (test(instance.con) && (!found || isNewer(instance, found))) found = instance;
      }
    }
    return found;
  }

  /**
   * The instances of a container, a time series or a flexContainer with `fcied`: oldest first, or with `newest`
   * newest first. It holds one page in memory, and fetches the next when the loop gets there.
   */
  history(address: string, range?: HistoryRange): AsyncGenerator<Instance, void>;
  history(root: 'm2m:cnt', address: string, range?: HistoryRange): AsyncGenerator<ContentInstance, void>;
  history(root: 'm2m:ts', address: string, range?: HistoryRange): AsyncGenerator<TimeSeriesInstance, void>;
  history<K extends FlexKind>(kind: K, address: string, range?: HistoryRange): AsyncGenerator<FlexInstance<K>, void>;
  async *history(first: Kind, second?: string | HistoryRange, range?: HistoryRange): AsyncGenerator<unknown, void> {
    const request = this.request.bind(this);
    if (typeof second !== 'string') return yield* readHistory(request, first as string, second);
    for await (const instance of readHistory(request, second, range, rootOf(first))) yield typed(first, instance);
  }

  /** An attribute set to null is removed. */
  update<R extends ResourceRoot>(root: R, address: string, changes: UpdateAttributes<R>): Promise<Resource<R>>;
  update<const S extends Specialization>(
    kind: S,
    address: string,
    changes: SpecializedUpdate<S>,
  ): Promise<Specialized<S>>;
  update<const K extends AnyKind>(kind: K, address: string, changes: UpdateOf<K>): Promise<ResourceOf<K>>;
  async update(kind: Kind, address: string, changes: object): Promise<unknown> {
    const pc = { [rootOf(kind)]: withTimestamps(changes) };
    return unwrap(kind, await this.request({ op: Operation.update, to: address, pc }), address);
  }

  async delete(address: string): Promise<void> {
    await this.request({ op: Operation.delete, to: address });
  }

  async notify(address: string, notification: Notification): Promise<void> {
    await this.request({ op: Operation.notify, to: address, pc: { 'm2m:sgn': notification } });
  }

  /**
   * The addresses of the matching descendants, ready for the next request: those from another CSE carry its
   * CSE-ID. Without `lim`, every page of the result is fetched.
   */
  async discover(
    address: string,
    criteria: WithDates<FilterCriteria> = {},
    options: DiscoveryOptions = {},
  ): Promise<string[]> {
    const host = cseIdOf(address);
    const drt = options.unstructured ? AddressForm.unstructured : undefined;
    const found = new Set<string>();
    const request = { op: Operation.retrieve, to: address, fc: { ...withTimestamps(criteria), fu: DISCOVERY }, drt };
    for await (const { pc } of this.#pages(request)) {
      const list = (pc?.['m2m:uril'] ?? []) as string | string[];
      for (const each of typeof list === 'string' ? (list.match(/\S+/g) ?? []) : list) {
        found.add(host && !each.startsWith('/') ? `${host}/${each}` : each);
      }
    }
    return [...found];
  }

  /** Creates a resource under every member of a group, through its fan-out point. */
  createInGroup<R extends ResourceRoot>(
    root: R,
    group: string,
    attributes: CreateAttributes<R>,
  ): Promise<MemberResult<Resource<R>>[]>;
  createInGroup<const S extends Specialization>(
    kind: S,
    group: string,
    attributes: SpecializedCreate<S>,
  ): Promise<MemberResult<Specialized<S>>[]>;
  createInGroup<const K extends AnyKind>(
    kind: K,
    group: string,
    attributes: CreateOf<K>,
  ): Promise<MemberResult<ResourceOf<K>>[]>;
  async createInGroup(kind: Kind, group: string, attributes: object): Promise<MemberResult<unknown>[]> {
    return this.#fanOut(kind, creation(kind, fanOutPoint(group), attributes));
  }

  /** Retrieves every member of a group, or what lies at a path below each, such as `la`. */
  retrieveFromGroup<R extends ResourceRoot>(
    root: R,
    group: string,
    path?: string,
  ): Promise<MemberResult<Resource<R>>[]>;
  retrieveFromGroup<const S extends Specialization>(
    kind: S,
    group: string,
    path?: string,
  ): Promise<MemberResult<Specialized<S>>[]>;
  retrieveFromGroup(kind: Kind, group: string, path?: string): Promise<MemberResult<unknown>[]> {
    return this.#fanOut(kind, { op: Operation.retrieve, to: fanOutPoint(group, path) });
  }

  /** Updates every member of a group, or what lies at a path below each, such as a lamp's switch. */
  updateInGroup<R extends ResourceRoot>(
    root: R,
    group: string,
    changes: UpdateAttributes<R>,
    path?: string,
  ): Promise<MemberResult<Resource<R>>[]>;
  updateInGroup<const S extends Specialization>(
    kind: S,
    group: string,
    changes: SpecializedUpdate<S>,
    path?: string,
  ): Promise<MemberResult<Specialized<S>>[]>;
  updateInGroup<const K extends AnyKind>(
    kind: K,
    group: string,
    changes: UpdateOf<K>,
    path?: string,
  ): Promise<MemberResult<ResourceOf<K>>[]>;
  async updateInGroup(kind: Kind, group: string, changes: object, path?: string): Promise<MemberResult<unknown>[]> {
    return this.#fanOut(kind, {
      op: Operation.update,
      to: fanOutPoint(group, path),
      pc: { [rootOf(kind)]: withTimestamps(changes) },
    });
  }

  /** With `lim`, the first page only. */
  async *#pages(request: RequestPrimitive): AsyncGenerator<ResponsePrimitive> {
    for (let { fc = {} } = request; ;) {
      const page = await this.request({ ...request, fc });
      yield page;
      const { cnst, cnot = 0 } = page;
      if (cnst !== ContentStatus.partial || fc.lim !== undefined || cnot <= (fc.ofst ?? 0)) return;
      fc = { ...fc, ofst: cnot };
    }
  }

  async #retrieve(kind: Kind, address: string): Promise<Content> {
    return unwrap(kind, await this.request({ op: Operation.retrieve, to: address }), address);
  }

  async #fanOut(kind: Kind, request: RequestPrimitive): Promise<MemberResult<unknown>[]> {
    const aggregated: AggregatedResponse = unwrap('m2m:agr', await this.request(request), request.to);
    return (aggregated['m2m:rsp'] ?? []).map((answer) => {
      const address = answer.fr ?? answer.to;
      if (!isSuccess(answer.rsc)) return { address, error: new OneM2MError(answer.rsc, reasonOf(answer)) };
      const resource = answer.pc?.[rootOf(kind)];
      return { address, resource: isRecord(resource) ? typed(kind, resource) : undefined };
    });
  }
}
