/** The resources that a search must look at, in its order. The store's indexes leave out what they can. */
import { type FilterCriteria, parseTimestamp } from '#core';
import { INSTANCE_TYPES, type LogRange, PAGE_SIZE, type StoredResource } from '#store';
import { logTypesOf } from '../tree/children.js';
import type { Context } from '../tree/context.js';
import { FilterOperation } from '../tree/filter.js';
import { LogMerge, type Place } from './log-merge.js';

/** The criteria that a log's index decides alone, or that select nothing. */
const DECIDED_BY_INDEX = new Set(['fu', 'fo', 'lim', 'lvl', 'ofst', 'la', 'ty', 'cra', 'crb', 'ms', 'us']);
/** A rule with `aca` cannot name this attribute, so only the whole right covers it. */
const UNNAMEABLE = { ' ': true };

/** What the search has come to, which it keeps up to date. */
export interface Progress {
  /** The matches that are still to be passed over. Those passed over unread are taken off here. */
  skip: number;
  /** How many more would end the search. */
  readonly wanted: number;
}

type IsPermitted = (resource: StoredResource) => boolean | Promise<boolean>;

const depthOf = ({ path }: StoredResource): number => (path === '' ? 0 : path.split('/').length);

/** An instance never changes, so its `lt` is its `ct`. */
function creationTimes({ cra, ms, crb, us }: FilterCriteria): Pick<LogRange, 'createdFrom' | 'createdBefore'> {
  const times = (...bounds: (string | undefined)[]): number[] =>
    bounds.flatMap((bound) => (bound ? (parseTimestamp(bound) ?? []) : [])).map(Math.ceil);
  return { createdFrom: Math.max(...times(cra, ms)), createdBefore: Math.min(...times(crb, us)) };
}

export class Candidates {
  private readonly criteria: FilterCriteria;
  /** The criteria that every match must meet. */
  private readonly required: FilterCriteria;
  private readonly isNewestFirst: boolean;
  private readonly logTypes: readonly number[];
  private readonly logs: LogMerge;

  constructor(
    private readonly context: Context,
    private readonly below: StoredResource,
    private readonly isPermitted: IsPermitted,
    private readonly progress: Progress,
  ) {
    const criteria = (this.criteria = context.request.fc ?? {});
    this.required = (criteria.fo ?? FilterOperation.and) === FilterOperation.and ? criteria : {};
    this.isNewestFirst = criteria.la !== undefined;
    const { ty, lbl } = this.required;
    // The index of labels holds instances too, but only in order of creation.
    this.logTypes = lbl && !this.isNewestFirst ? [] : INSTANCE_TYPES.filter((type) => ty?.includes(type) ?? true);
    this.logs = new LogMerge(context.store, this.isNewestFirst);
  }

  /** A log joins when its parent is met, which is before any of its instances is due. */
  async *lists(): AsyncGenerator<readonly StoredResource[]> {
    const { context, below, criteria, isNewestFirst, logTypes } = this;
    const query = { below, ...this.narrowing(), maxDepth: criteria.lvl, limit: PAGE_SIZE };
    if (logTypes.length > 0) await this.addLogsOf(below);
    let after: number | undefined;
    do {
      const { resources, positions, next } = await context.store.descendants({ ...query, after });
      let start = 0;
      for (const [index, resource] of logTypes.length > 0 ? resources.entries() : []) {
        const position = positions[index] ?? 0;
        if (!isNewestFirst && this.logs.peek(position)) {
          yield resources.slice(start, index);
          start = index;
          yield* this.instances(position);
        }
        await this.addLogsOf(resource);
      }
      if (!isNewestFirst) yield resources.slice(start);
      after = next;
    } while (after !== undefined);
    yield* this.instances(Infinity);
  }

  private narrowing(): { types?: readonly number[]; labels?: readonly string[] } {
    const { ty, lbl } = this.required;
    if (this.logTypes.length === 0) return { types: ty, labels: lbl };
    const types = this.isNewestFirst ? [] : ty;
    const holders = this.context.cse.model.resources.filter(({ children }) =>
      children.some((type) => this.logTypes.includes(type)),
    );
    return { types: types && [...new Set([...types, ...holders.map((holder) => holder.ty)])] };
  }

  private async addLogsOf(parent: StoredResource): Promise<void> {
    const { context, criteria, required } = this;
    const { ri, ct, cni } = parent.attributes as StoredResource['attributes'] & { cni?: number };
    if (!cni || depthOf(parent) - depthOf(this.below) >= (criteria.lvl ?? Infinity)) return;
    for (const type of logTypesOf(context.cse, parent).filter((each) => this.logTypes.includes(each))) {
      // Instances have the rights of their parent, so one with the least attributes can stand for the whole log.
      const root = context.cse.model.ofType(type)[0]?.root ?? '';
      const least = { ...parent, root, attributes: { rn: '', ri: '', pi: ri, ty: type, ct, lt: ct } };
      if (!(await this.isPermitted(least))) continue;
      const isCertain =
        required === criteria &&
        Object.entries(criteria).every(([name, value]) => value === undefined || DECIDED_BY_INDEX.has(name)) &&
        (await this.isPermitted({ ...least, attributes: { ...least.attributes, ...UNNAMEABLE } }));
      await this.logs.add({ parentId: ri, type, ...creationTimes(required) }, isCertain);
    }
  }

  private async *instances(bound: number): AsyncGenerator<readonly StoredResource[]> {
    const { logs, progress } = this;
    progress.skip -= await logs.leap(progress.skip, bound);
    while (logs.peek(bound)) {
      for (; progress.skip > 0 && logs.peek(bound)?.isCertain; progress.skip--) await logs.step();
      const places: Place[] = [];
      for (let place; places.length < PAGE_SIZE && (place = logs.peek(bound));) {
        if (place.isCertain && places.length >= progress.skip + progress.wanted) break;
        places.push(place);
        await logs.step();
      }
      while (places.length > 0) {
        const found = await this.context.store.instancesAt(places);
        places.splice(0, found.length);
        yield found.filter((instance) => instance !== undefined);
      }
    }
  }
}
