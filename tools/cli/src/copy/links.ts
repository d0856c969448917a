/** The attributes by which one resource names another. */
import { type Content, isRecord, isUrl } from '#core';
import type { Exported, Source } from './file.js';

const LINKS = new Set(
  'acpi macp acor mid nu su gpi nfu ntu npi nl hael hcl rrat srat rels sri orc rri dep to fr bcnr bcnu dcid cntp'.split(
    ' ',
  ),
);
/** The structures that hold links. Users' own data is never searched. */
const HOLDERS = new Set(['pv', 'pvs', 'acr', 'apv']);

export function mapLinks(attributes: Content, change: (link: string) => string): Content {
  const mapped = (name: string, value: unknown): unknown => {
    if (!LINKS.has(name) && !HOLDERS.has(name)) return value;
    if (Array.isArray(value)) return value.map((item) => mapped(name, item));
    if (isRecord(value)) return mapLinks(value, change);
    return typeof value === 'string' && !isUrl(value) ? change(value) : value;
  };
  return Object.fromEntries(Object.entries(attributes).map(([name, value]) => [name, mapped(name, value)]));
}

export function linksIn(attributes: Content): string[] {
  const links: string[] = [];
  mapLinks(attributes, (link) => (links.push(link), link));
  return links;
}

/** A resource of the file, and what the link adds to its address, such as `/la`. */
export type LinkFinder<T> = (link: string) => { readonly target: T; readonly rest: string } | undefined;

const SCOPED = /^(?:(?:\/\/[^/]+)?(\/[^/]+)\/)?(.*)$/s;

/** Knows a resource by its ID or its path, whether CSE-relative, SP-relative or absolute. */
export function linkFinder<T extends Exported>(source: Source, resources: readonly T[]): LinkFinder<T> {
  const top = SCOPED.exec(source.address)?.[2] ?? '';
  const known = new Map<unknown, T>();
  for (const resource of resources) {
    const { ri, aei } = resource.attributes;
    const address = resource.path ? `${top}/${resource.path}` : top;
    for (const key of [ri, aei, address, address.replace(/^[^/]*\//, '-/')]) known.set(key, resource);
  }
  return (link) => {
    const [, cseId, local = ''] = SCOPED.exec(link) ?? [];
    if (cseId !== undefined && cseId !== source.cseId) return undefined;
    const spellings = top.startsWith('-/') ? [local, local.replace(/^[^/]*\//, '-/')] : [local];
    for (const spelling of spellings) {
      for (let end = spelling.length; end > 0; end = spelling.lastIndexOf('/', end - 1)) {
        const target = known.get(spelling.slice(0, end));
        if (target) return { target, rest: spelling.slice(end) };
      }
    }
    return undefined;
  };
}
