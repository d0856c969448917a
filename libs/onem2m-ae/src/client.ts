import {
  type AggregatedResponse,
  type Content,
  type CreateAttributes,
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
  Status,
  type UpdateAttributes,
} from '#core';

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

const TYPES: Record<ResourceRoot, number> = {
  'm2m:acp': ResourceType.accessControlPolicy,
  'm2m:ae': ResourceType.ae,
  'm2m:cb': ResourceType.cseBase,
  'm2m:cin': ResourceType.contentInstance,
  'm2m:cnt': ResourceType.container,
  'm2m:csr': ResourceType.remoteCse,
  'm2m:grp': ResourceType.group,
  'm2m:pch': ResourceType.pollingChannel,
  'm2m:req': ResourceType.request,
  'm2m:sub': ResourceType.subscription,
};
const DISCOVERY = 1;
const UNSTRUCTURED = 2;
const PARTIAL = 1;

export function hasStatus(error: unknown, ...statuses: number[]): error is OneM2MError {
  return error instanceof OneM2MError && statuses.includes(error.status);
}

function unwrap<T>(root: string, { pc = {} }: ResponsePrimitive, address: string): T {
  if (isRecord(pc[root])) return pc[root] as T;
  const found = Object.keys(pc)[0] ?? 'no content';
  throw new OneM2MError(Status.contentsUnacceptable, `${quote(address)} answered with ${found}, not ${root}`);
}

/**
 * Typed requests to the CSE. An address is CSE-relative (`home_gateway/light_ae1`, with `-` for any CSEBase's
 * name), SP-relative (`/mn-cse/...`) or absolute. A failure rejects with a `OneM2MError`.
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

  async create<R extends ResourceRoot>(root: R, parent: string, attributes: CreateAttributes<R>): Promise<Resource<R>> {
    const request = { op: Operation.create, to: parent, ty: TYPES[root], pc: { [root]: attributes } };
    return unwrap(root, await this.request(request), parent);
  }

  async retrieve<R extends ResourceRoot>(root: R, address: string): Promise<Resource<R>> {
    return unwrap(root, await this.request({ op: Operation.retrieve, to: address }), address);
  }

  /** Like `retrieve`, but undefined when there is no such resource. */
  find<R extends ResourceRoot>(root: R, address: string): Promise<Resource<R> | undefined> {
    return this.retrieve(root, address).catch((error: unknown) => {
      if (hasStatus(error, Status.notFound)) return undefined;
      throw error;
    });
  }

  /** An attribute set to null is removed. */
  async update<R extends ResourceRoot>(root: R, address: string, changes: UpdateAttributes<R>): Promise<Resource<R>> {
    return unwrap(root, await this.request({ op: Operation.update, to: address, pc: { [root]: changes } }), address);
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
  async discover(address: string, criteria: FilterCriteria = {}, options: DiscoveryOptions = {}): Promise<string[]> {
    const host = /^(\/\/[^/]+)?\/[^/]+/.exec(address)?.[0];
    const drt = options.unstructured ? UNSTRUCTURED : undefined;
    const found = new Set<string>();
    for (let { ofst } = criteria; ;) {
      const fc = { ...criteria, fu: DISCOVERY, ofst };
      const { pc, cnst, cnot = 0 } = await this.request({ op: Operation.retrieve, to: address, fc, drt });
      const list = (pc?.['m2m:uril'] ?? []) as string | string[];
      for (const each of typeof list === 'string' ? (list.match(/\S+/g) ?? []) : list) {
        found.add(host && !each.startsWith('/') ? `${host}/${each}` : each);
      }
      if (cnst !== PARTIAL || criteria.lim !== undefined || cnot <= (ofst ?? 0)) return [...found];
      ofst = cnot;
    }
  }

  /** Creates a resource under every member of a group, through its fan-out point. */
  createInGroup<R extends ResourceRoot>(
    root: R,
    group: string,
    attributes: CreateAttributes<R>,
  ): Promise<MemberResult<Resource<R>>[]> {
    const pc: Content = { [root]: attributes };
    return this.#fanOut(root, { op: Operation.create, to: `${group}/fopt`, ty: TYPES[root], pc });
  }

  /** Retrieves every member of a group, or what lies at a path below each, such as `la`. */
  retrieveFromGroup<R extends ResourceRoot>(root: R, group: string, path = ''): Promise<MemberResult<Resource<R>>[]> {
    return this.#fanOut(root, { op: Operation.retrieve, to: `${group}/fopt${path && `/${path}`}` });
  }

  async #fanOut<T>(root: string, request: RequestPrimitive): Promise<MemberResult<T>[]> {
    const answers = unwrap<AggregatedResponse>('m2m:agr', await this.request(request), request.to)['m2m:rsp'] ?? [];
    return answers.map((answer) => {
      const address = answer.fr ?? answer.to;
      return isSuccess(answer.rsc)
        ? { address, resource: answer.pc?.[root] as T | undefined }
        : { address, error: new OneM2MError(answer.rsc, reasonOf(answer)) };
    });
  }
}
