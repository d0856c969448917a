/** Reads the instances of a container, a time series or a flexContainer, one page at a time. */
import {
  badRequest,
  type Content,
  ContentStatus,
  type FilterCriteria,
  formatTimestamp,
  isRecord,
  Operation,
  parseTimestamp,
  quote,
  type RequestPrimitive,
  ResourceType,
  type ResponsePrimitive,
  ResultContent,
} from '#core/portable';

/** Which instances to read. Times are compared with `ct`, the time at which the CSE stored each. */
export interface HistoryRange {
  /** Included. */
  readonly since?: Date;
  /** Not included. */
  readonly until?: Date;
  /** Only so many of the newest in the range, newest first. */
  readonly newest?: number;
}

/** What every kind of instance has, beside its `con` or its custom attributes. */
export type Instance = Content & { rn: string; ri: string; ty: number; ct: string };

type Request = (request: RequestPrimitive) => Promise<ResponsePrimitive>;

const PAGE_SIZE = 500;

function criteriaOf(range: HistoryRange): FilterCriteria {
  const bound = (name: 'since' | 'until'): string | undefined => {
    const date = range[name];
    if (date === undefined) return undefined;
    if (date instanceof Date && !Number.isNaN(date.getTime())) return formatTimestamp(Math.max(date.getTime(), 0));
    throw badRequest(`${name} must be a valid Date, not ${quote(String(date))}`);
  };
  const { newest } = range;
  if (newest !== undefined && !(Number.isSafeInteger(newest) && newest > 0)) {
    throw badRequest(`newest must be a whole number from 1, not ${quote(String(newest))}`);
  }
  return { cra: bound('since'), crb: bound('until'), la: newest };
}

/** The type and root element of the instances that the resource keeps. */
async function instanceKindAt(request: Request, address: string, expected?: string): Promise<[number, string]> {
  const { pc = {} } = await request({ op: Operation.retrieve, to: address });
  const [root = 'no content', resource] = Object.entries(pc)[0] ?? [];
  if (expected !== undefined && root !== expected) throw badRequest(`${quote(address)} is ${root}, not ${expected}`);
  if (root === 'm2m:cnt') return [ResourceType.contentInstance, 'm2m:cin'];
  if (root === 'm2m:ts') return [ResourceType.timeSeriesInstance, 'm2m:tsi'];
  if (!isRecord(resource) || resource.ty !== ResourceType.flexContainer) {
    throw badRequest(`${quote(address)} is ${root}; only a container, a time series or a flexContainer has a history`);
  }
  if (resource.cni === undefined) throw badRequest(`${quote(address)} keeps no history; set its fcied to true`);
  return [ResourceType.flexContainerInstance, root];
}

/** They come inside their parent, or in Mobius's dialect inside `m2m:rsp`. */
function instancesIn({ pc = {} }: ResponsePrimitive, root: string): Instance[] {
  const [parent] = Object.values(pc);
  return isRecord(parent) ? ([parent[root] ?? []].flat() as Instance[]) : [];
}

/**
 * An offset slips when instances come or go meanwhile. So each page starts with the last instance of the one
 * before, and where it does not, the search starts over from that instance's time.
 */
export async function* readHistory(
  request: Request,
  address: string,
  range: HistoryRange = {},
  expectedRoot?: string,
): AsyncGenerator<Instance, void> {
  const wanted = criteriaOf(range);
  const [ty, root] = await instanceKindAt(request, address, expectedRoot);
  let fc: FilterCriteria = { ...wanted, ty: [ty], lvl: 1, lim: PAGE_SIZE };
  let left = range.newest ?? Infinity;
  let last: Instance | undefined;
  let overlap: string | undefined;
  /** The IDs of the instances given so far that have the time of the last. */
  const given = new Set<string>();
  for (;;) {
    const page = await request({ op: Operation.retrieve, to: address, rcn: ResultContent.attributesAndChildren, fc });
    const instances = instancesIn(page, root);
    if (last && overlap !== undefined && instances[0]?.ri !== overlap) {
      const justAfter = formatTimestamp((parseTimestamp(last.ct) ?? Infinity) + 1);
      const rest = fc.la === undefined ? { cra: last.ct } : { crb: justAfter, la: left + given.size };
      fc = { ...fc, ...rest, ofst: undefined };
      overlap = undefined;
      continue;
    }
    for (const instance of instances) {
      if (given.has(instance.ri)) continue;
      if (instance.ct !== last?.ct) given.clear();
      given.add(instance.ri);
      last = instance;
      yield instance;
      if (--left === 0) return;
    }
    const { cnst, cnot = 0 } = page;
    if (cnst !== ContentStatus.partial || cnot <= (fc.ofst ?? 0)) return;
    overlap = instances.length > 1 && cnot - 1 > (fc.ofst ?? 0) ? instances.at(-1)?.ri : undefined;
    fc = { ...fc, ofst: overlap === undefined ? cnot : cnot - 1 };
  }
}
