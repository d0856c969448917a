/** Request parameters in a query string (TS-0009 6.2.2.2). CoAP's Uri-Query is the same. */
import { fromText, toText } from '../model/from-text.js';
import { asksForNothing, filterCriteria, requestPrimitive } from '../model/messages.js';
import { fieldOf } from '../model/schema.js';
import type { AttributeMatch } from '../model/types.generated.js';
import { Operation, type RequestPrimitive } from '../primitives.js';
import { badRequest, notImplemented, quote } from '../status.js';

const PARAMETERS = ['rp', 'rcn', 'drt', 'sqi'] as const;
const MATCH_PREFIXES = { atr: '', catr: 'c.', patr: 'p.' } as const;

function unescape(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw badRequest(`${quote(text)} in the query has a broken percent-escape`);
  }
}

function append(target: Record<string, unknown>, name: string, items: unknown[]): void {
  target[name] = [...((target[name] as unknown[] | undefined) ?? []), ...items];
}

/** Adds the query's parameters to the request. Values are typed here and validated later. */
export function readQuery(query: string, request: RequestPrimitive): void {
  const parameters = request as unknown as Record<string, unknown>;
  const criteria: Record<string, unknown> = {};
  for (const pair of query.split('&')) {
    if (pair === '') continue;
    const split = pair.includes('=') ? pair.indexOf('=') : pair.length;
    const name = unescape(pair.slice(0, split));
    const raw = pair.slice(split + 1);
    if (asksForNothing(name, raw)) continue;
    const values = (): string[] => raw.split(/\+|%20/).map(unescape);
    const parameter = (PARAMETERS as readonly string[]).includes(name) ? fieldOf(requestPrimitive, name) : undefined;
    const criterion = name in MATCH_PREFIXES ? undefined : fieldOf(filterCriteria, name)?.type;

    if (parameter) parameters[name] = fromText(parameter.type, unescape(raw));
    else if (name === 'rt') request.rt = { ...request.rt, rtv: fromText({ kind: 'integer' }, unescape(raw)) as number };
    // A query has spaces of its own, so each is a parameter by itself.
    else if (name === 'smf') append(criteria, name, [values().join(' ')]);
    else if (name === 'atrl') {
      if (request.op !== Operation.retrieve) throw badRequest('atrl selects attributes of a retrieve only');
      request.pc = { 'm2m:atrl': values() };
    } else if (requestPrimitive.unsupported.includes(name) || filterCriteria.unsupported.includes(name)) {
      throw notImplemented(`the parameter ${name}`);
    } else if (criterion?.kind === 'list' || criterion?.kind === 'repeated') {
      append(
        criteria,
        name,
        values().map((value) => fromText(criterion.of, value)),
      );
    } else if (criterion) criteria[name] = fromText(criterion, unescape(raw));
    else {
      const list = name.startsWith('c.') ? 'catr' : name.startsWith('p.') ? 'patr' : 'atr';
      append(criteria, list, [{ nm: name.slice(MATCH_PREFIXES[list].length), val: unescape(raw) }]);
    }
  }
  if (Object.keys(criteria).length > 0) request.fc = criteria;
}

/** The `name=value` pairs of a request, percent-encoded. */
export function writeQuery(request: RequestPrimitive): string[] {
  const encode = (value: unknown): string => encodeURIComponent(toText(value).toWellFormed());
  const pairs: string[] = [];
  const add = (name: string, value: unknown): void => {
    if (value === undefined || (Array.isArray(value) && value.length === 0)) return;
    pairs.push(`${encode(name)}=${Array.isArray(value) ? value.map(encode).join('+') : encode(value)}`);
  };
  for (const [name, value] of Object.entries(request.fc ?? {})) {
    if (name === 'smf') for (const query of value as string[]) add(name, query);
    else if (!Object.hasOwn(MATCH_PREFIXES, name)) add(name, value);
    else {
      const prefix = MATCH_PREFIXES[name as keyof typeof MATCH_PREFIXES];
      for (const { nm, val } of (value as AttributeMatch[] | undefined) ?? []) add(prefix + nm, val);
    }
  }
  add('rt', request.rt?.rtv);
  for (const name of PARAMETERS) add(name, request[name]);
  if (request.op === Operation.retrieve) add('atrl', request.pc?.['m2m:atrl']);
  return pairs;
}
