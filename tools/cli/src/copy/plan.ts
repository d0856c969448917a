/** Checks an export file against the resource model, and orders its resources so that each can be created. */
import {
  anyFlexContainer,
  type Content,
  END_OF_TIME,
  fieldOf,
  isAnnouncedType,
  isName,
  messageOf,
  NAME_RULE,
  parseTimestamp,
  quote,
  type ResourceDeclaration,
  standardModel,
  validateAttributes,
} from '#core';
import type { Exported, ExportFile } from './file.js';
import { type LinkFinder, linkFinder, linksIn } from './links.js';

/** By the root of the resource that holds them. */
export const INSTANCE_ROOTS: ReadonlyMap<string, string> = new Map([
  ['m2m:cnt', 'm2m:cin'],
  ['m2m:ts', 'm2m:tsi'],
]);
/** Set when all exists: they may point at a child or form a ring, and a policy may shut out the importer. */
const LATE_LINKS = ['macp', 'nl', 'hael', 'dep', 'rels', 'acpi'];
/** Created after the data, so that they do not report it or act on it. */
const REACTIVE = ['m2m:sub', 'm2m:crs', 'm2m:actr'];
/** CSEs put these on types that the standard gives none. */
const ASSIGNED = ['st', 'cni', 'cbs', 'acrs'];
const MOST_FAULTS_SHOWN = 10;

export interface Item extends Exported {
  readonly declaration: ResourceDeclaration;
  readonly name: string;
  readonly parent?: Item;
  /** The attributes of its create request, and those of the updates that follow. */
  readonly body: Content;
  readonly late: Content;
  /** Oldest first. */
  readonly instances: Item[];
}

export interface Plan {
  /** Each after its parent and after what it links to. Instances are with their parent. */
  readonly items: readonly Item[];
  readonly find: LinkFinder<Item>;
  readonly leftOut: readonly string[];
}

export function refuse(faults: readonly string[]): void {
  if (faults.length === 0) return;
  const more = faults.length > MOST_FAULTS_SHOWN ? [`and ${faults.length - MOST_FAULTS_SHOWN} more`] : [];
  throw new Error(`nothing was written. ${[...faults.slice(0, MOST_FAULTS_SHOWN), ...more].join('. ')}`);
}

const labelOf = (path: string): string => path || 'the top resource';
const timeOf = (value: unknown): number | undefined => (typeof value === 'string' ? parseTimestamp(value) : undefined);

function reasonToLeaveOut({ root, attributes }: Exported, madeByCse: ReadonlySet<unknown>): string | undefined {
  const { creatable = true, ty = 0 } = standardModel.resource(root) ?? {};
  const isMade = root === 'm2m:csr' || madeByCse.has(attributes.ri) || (root === 'm2m:cnt' && 'li' in attributes);
  if (!creatable || isAnnouncedType(ty) || isMade) return 'a CSE makes it';
  return (timeOf(attributes.et) ?? Infinity) <= Date.now() ? 'it has expired' : undefined;
}

function itemOf(resource: Exported, name: unknown, parent: Item | undefined): Item {
  const { root, attributes } = resource;
  const declaration = standardModel.resourceLike(root);
  if (!declaration) throw new Error(`${quote(root)} is no known resource type`);
  if (typeof name !== 'string' || !isName(name)) throw new Error(`its name must be ${NAME_RULE}, not ${quote(name)}`);
  if (parent && !parent.declaration.children.includes(declaration.ty)) {
    throw new Error(`${parent.root} cannot hold ${root}`);
  }
  const isKept = ([key, value]: [string, unknown]): boolean =>
    fieldOf(declaration, key)?.create !== 'NP' &&
    !ASSIGNED.includes(key) &&
    !(key === 'et' && value === END_OF_TIME) &&
    !(LATE_LINKS.includes(key) && Array.isArray(value) && value.length === 0);
  const body: Content = { ...Object.fromEntries(Object.entries(attributes).filter(isKept)), rn: name };
  // Null asks the CSE to record the creator (TS-0004 7.3.3.5).
  if ('cr' in body) body.cr = null;
  // What only the other CSE knows is for it to judge.
  const isKnown = (key: string): boolean =>
    declaration === anyFlexContainer ? key in declaration.fields : !declaration.unsupported.includes(key);
  validateAttributes(declaration, 'create', Object.fromEntries(Object.entries(body).filter(([key]) => isKnown(key))));
  const late: Content = {};
  for (const key of LATE_LINKS.filter((each) => each in body && fieldOf(declaration, each)?.update === 'O')) {
    late[key] = body[key];
    delete body[key];
  }
  return { ...resource, declaration, name, parent, body, late, instances: [] };
}

function inOrder(items: readonly Item[], find: LinkFinder<Item>, faults: string[]): Item[] {
  const ordered = new Set<Item>();
  const begun = new Set<Item>();
  const place = (item: Item | undefined): void => {
    if (!item || ordered.has(item)) return;
    if (begun.has(item)) return void faults.push(`${labelOf(item.path)}: its links lead back to itself`);
    begun.add(item);
    place(item.parent);
    for (const link of linksIn(item.body)) place(find(link)?.target);
    ordered.add(item);
  };
  const isReactive = (item?: Item): boolean => !!item && (REACTIVE.includes(item.root) || isReactive(item.parent));
  for (const item of [...items.filter((each) => !isReactive(each)), ...items]) place(item);
  return [...ordered];
}

/** Of a CSEBase, the children are the tops. */
export function planImport(file: ExportFile, topName?: string): Plan {
  const faults: string[] = [];
  const leftOut: string[] = [];
  const items: Item[] = [];
  const madeByCse = new Set(file.resources.flatMap(({ attributes }) => attributes.rrats ?? []));
  const byPath = new Map<string, Item | 'base' | 'skipped'>();
  for (const resource of file.resources) {
    const { path, root, attributes } = resource;
    const above = path === '' ? 'base' : byPath.get(path.replace(/\/?[^/]*$/, ''));
    try {
      if (byPath.has(path)) throw new Error('it is in the file twice');
      byPath.set(path, 'skipped');
      if (!above) throw new Error('its parent must come before it in the file');
      if (above === 'skipped') continue;
      if (path === '' && root === 'm2m:cb') {
        if (topName !== undefined) throw new Error('--name cannot rename a CSEBase');
        byPath.set(path, 'base');
        continue;
      }
      const reason = reasonToLeaveOut(resource, madeByCse);
      if (reason) {
        leftOut.push(`${labelOf(path)}: ${reason}`);
        continue;
      }
      const parent = above === 'base' ? undefined : above;
      const item = itemOf(resource, path === '' ? (topName ?? attributes.rn) : path.replace(/^.*\//, ''), parent);
      byPath.set(path, item);
      (parent && INSTANCE_ROOTS.get(parent.root) === root ? parent.instances : items).push(item);
    } catch (error) {
      faults.push(`${labelOf(path)}: ${messageOf(error)}`);
    }
  }
  for (const { instances } of items) {
    instances.sort((a, b) => (timeOf(a.attributes.ct) ?? 0) - (timeOf(b.attributes.ct) ?? 0));
  }
  const find = linkFinder(file, items);
  const ordered = inOrder(items, find, faults);
  refuse(faults);
  return { items: ordered, find, leftOut };
}
