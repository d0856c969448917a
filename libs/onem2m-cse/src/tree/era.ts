/**
 * Requests of the guide's era: those without a release, or with 2 or 2a, as TR-0025 and most real devices
 * send them. Every rule that reads them as in 2017 is here, and none gives a right that a later release lacks.
 */
import {
  AddressForm,
  badRequest,
  quote,
  type Content,
  EventType,
  fieldOf,
  fromText,
  isRecord,
  Operation,
  type RequestPrimitive,
  ResourceType,
  ResultContent,
  type ValueType,
} from '#core';
import type { StoredResource } from '#store';
import type { Cse } from '../cse.js';
import { uniqueId } from './ids.js';
import { isRelease4OrLater } from './request.js';

export function isOfEra({ rvi }: Pick<RequestPrimitive, 'rvi'>): boolean {
  return rvi === undefined || rvi === '2' || rvi === '2a';
}

/** Reads `"TRUE"` and `"63"` as the declared type, one value as a list of one, and `""` in a list as nothing. */
function loosen(type: ValueType, value: unknown): unknown {
  if (value === null) return value;
  if (type.kind === 'list' || type.kind === 'repeated') {
    return [value].flat().flatMap((item) => (item === '' ? [] : [loosen(type.of, item)]));
  }
  if (type.kind === 'boolean' && typeof value === 'string' && /^(true|false)$/i.test(value)) return /^t/i.test(value);
  if (type.kind === 'struct' && isRecord(value)) {
    const members = Object.entries(value).map(([name, member]) => {
      const field = fieldOf(type, name);
      return [name, field ? loosen(field.type, member) : member];
    });
    return Object.fromEntries(members);
  }
  return typeof value === 'string' && type.kind !== 'string' ? fromText(type, value) : value;
}

function readTypeFilter(request: RequestPrimitive): void {
  const { atr, ...criteria } = request.fc ?? {};
  if (!Array.isArray(atr) || !atr.some((match) => isRecord(match) && match.nm === 'rty')) return;
  const others = atr.filter((match) => !isRecord(match) || match.nm !== 'rty');
  const types = atr.filter((match) => !others.includes(match)).flatMap(({ val }) => String(val).split(/[+ ]/));
  const ty = [criteria.ty ?? [], types.map((each) => fromText({ kind: 'integer' }, each) as number)].flat();
  request.fc = { ...criteria, ty, ...(others.length > 0 && { atr: others }) };
}

/** Later releases get the standard's answer to the loose addresses of that era (TS-0001 7.2). */
function checkAddressForm(request: RequestPrimitive): RequestPrimitive {
  const { to, op } = request;
  if (typeof to !== 'string') return request;
  if (to.length > 1 && to.endsWith('/')) {
    throw badRequest(`${quote(to)} ends in a slash; use ${quote(to.slice(0, -1))}`);
  }
  if (op !== Operation.notify && to.startsWith('/') && /^(\/\/[^/]+)?\/[^/]+$/.test(to)) {
    throw badRequest(`${quote(to)} is a CSE-ID, not a resource; for its CSEBase use ${quote(`${to}/-`)}`);
  }
  return request;
}

/** The request as a later release would put it. Others pass unchanged. */
export function readAsInItsEra(cse: Cse, received: RequestPrimitive): RequestPrimitive {
  if (!isOfEra(received)) return checkAddressForm(received);
  const { nm, ...request } = received;
  request.rqi ??= uniqueId('rqi-');
  readTypeFilter(request);
  // Then fu=1 alone decided that the answer is a list of addresses.
  if (request.op === Operation.retrieve && request.fc?.fu === 1 && [1, 4, 5].includes(request.rcn ?? 0))
    delete request.rcn;

  const [root = '', ...others] = Object.keys(request.pc ?? {});
  const declaration = others.length === 0 ? cse.model.resource(root) : undefined;
  const attributes = declaration && loosen(declaration, request.pc?.[root]);
  if (!declaration || !isRecord(attributes)) return request;
  request.pc = { [root]: attributes };
  if (request.op === Operation.notify && /\/fopt(\/|$)/.test(request.to)) {
    request.op = Operation.create;
    request.ty = declaration.ty;
  }
  if (request.op === Operation.create && nm !== undefined) attributes.rn ??= nm;
  if (typeof attributes.csi === 'string' && !attributes.csi.startsWith('/')) attributes.csi = `/${attributes.csi}`;
  return request;
}

/** `latest` and `oldest` were the names of Release 1. Asked only where no child has the name. */
export function virtualNameFor(request: Pick<RequestPrimitive, 'rvi'>, segment: string): string {
  if (!isOfEra(request)) return segment;
  return segment === 'latest' ? 'la' : segment === 'oldest' ? 'ol' : segment;
}

/** A resource created without `acpi` takes its parent's, as TR-0025 Annex A shows, but never the CSEBase's. */
export function inheritedPolicies(request: RequestPrimitive, parent: StoredResource): Content {
  const { acpi } = parent.attributes;
  return isOfEra(request) && acpi && parent.path !== '' ? { acpi } : {};
}

/** Those who subscribed to a container without criteria meant its new instances too. */
export function defaultEvents(request: RequestPrimitive, parentType: number | undefined): number[] {
  return isOfEra(request) && parentType === ResourceType.container
    ? [EventType.updated, EventType.childCreated]
    : [EventType.updated];
}

/** What goes before each address in a result: that era's are SP-relative, as are ACME's child references. */
export function addressPrefix(cse: Cse, request: RequestPrimitive): string {
  const isReference = request.rcn === ResultContent.childReferences && request.drt === AddressForm.unstructured;
  const isAsInAcme = isReference && cse.settings.spRelativeReferences && isRelease4OrLater(request);
  return isOfEra(request) || isAsInAcme ? `${cse.cseId}/` : '';
}
