/** `evc`: one attribute of one resource, compared with a threshold. */
import { isDeepStrictEqual } from 'node:util';
import {
  badRequest,
  type Content,
  type EvalCriteria,
  fieldOf,
  fromText,
  Operation,
  quote,
  type ResourceDeclaration,
  ResourceType,
  toText,
  validateValue,
} from '#core';
import type { StoredResource } from '#store';
import { authorizeAttributes } from '../access/authorize.js';
import { isGranted } from '../notifications/subscriber.js';
import type { Context } from '../tree/context.js';
import { lookUpTarget } from '../tree/resolve.js';
import { asAuthor, type Author, isRevoked } from './author.js';

const Operator = { equal: 1, notEqual: 2, greater: 3, less: 4, greaterOrEqual: 5, lessOrEqual: 6 } as const;

const INSTANCE_TYPES: Readonly<Record<number, number>> = {
  [ResourceType.container]: ResourceType.contentInstance,
  [ResourceType.timeSeries]: ResourceType.timeSeriesInstance,
};

/** A resource, or with `latest` its newest instance. */
export interface Subject {
  readonly resource: StoredResource;
  readonly latest: boolean;
}

export function instanceTypeOf({ attributes }: StoredResource): number | undefined {
  return INSTANCE_TYPES[attributes.ty];
}

export function mayRetrieve(
  context: Context,
  resource: StoredResource,
  names: string[] = [],
): Promise<boolean | undefined> {
  return isGranted(authorizeAttributes(context, resource, 'retrieve', () => names).then(() => undefined));
}

/** Whether it is missing or forbidden is not told. */
export function unreadable({ request }: Context, name: string, address: string): Error {
  return badRequest(`${name} must be a resource on this CSE that ${request.fr} may retrieve, not ${quote(address)}`);
}

export async function findSubject(context: Context, address: string): Promise<Subject | undefined> {
  const target = await lookUpTarget(context, address);
  if (!target?.virtual) return target && { resource: target.resource, latest: false };
  const { resource, virtual } = target;
  const isLatest = virtual.name === 'la' && virtual.rest.length === 0 && instanceTypeOf(resource) !== undefined;
  return isLatest ? { resource, latest: true } : undefined;
}

function declarationOf({ cse }: Context, { resource, latest }: Subject): ResourceDeclaration | undefined {
  return latest ? cse.model.ofType(instanceTypeOf(resource) ?? 0)[0] : cse.model.declarationLike(resource);
}

/** Throws unless the criteria could hold for the subject. Returns them with a threshold of the attribute's type. */
export function settleCriteria(context: Context, subject: Subject, criteria: EvalCriteria): EvalCriteria {
  const { sbjt, optr } = criteria;
  const declaration = declarationOf(context, subject);
  const type = declaration && fieldOf(declaration, sbjt)?.type;
  if (!type) {
    const names = Object.keys(declaration?.fields ?? {}).join(', ');
    throw badRequest(`evc.sbjt must be one of the subject's attributes, ${names}; not ${quote(sbjt)}`);
  }
  // XML has no types, so there a threshold is text.
  const thld = typeof criteria.thld === 'string' ? fromText(type, criteria.thld) : criteria.thld;
  validateValue(type, thld, `evc.thld, as a value of ${sbjt},`);
  if (optr > Operator.notEqual && typeof thld !== 'number' && typeof thld !== 'string')
    throw badRequest(`${quote(thld)} has no order, so evc.optr must be 1 (equal) or 2 (not equal)`);
  return { ...criteria, thld };
}

/** Below, at or above zero; NaN for values that differ and have no order. A number in `con` is often text. */
function compare(value: unknown, threshold: unknown): number {
  const [a, b] = [value, threshold].map((each) =>
    typeof each === 'string' ? fromText({ kind: 'number' }, each) : each,
  );
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  if (typeof a === 'string' && typeof b === 'string') return a < b ? -1 : Number(a > b);
  return isDeepStrictEqual(a, b) || toText(a) === toText(b) ? 0 : NaN;
}

/** An attribute that is absent meets no criteria. */
function meets({ attributes }: StoredResource, { sbjt, optr, thld }: EvalCriteria): boolean {
  const value = (attributes as Content)[sbjt];
  if (value === undefined) return false;
  const order = compare(value, thld);
  const results: Record<number, boolean> = {
    [Operator.equal]: order === 0,
    [Operator.notEqual]: order !== 0,
    [Operator.greater]: order > 0,
    [Operator.less]: order < 0,
    [Operator.greaterOrEqual]: order >= 0,
    [Operator.lessOrEqual]: order <= 0,
  };
  return results[optr] === true;
}

/** What the author may not read now meets no criteria, or an action would give it away. */
export async function holdsFor(
  context: Context,
  author: Author,
  resource: StoredResource,
  criteria: EvalCriteria,
): Promise<boolean> {
  if (!meets(resource, criteria) || isRevoked(context.cse, author)) return false;
  return (await mayRetrieve(asAuthor(context, author, Operation.retrieve), resource, [criteria.sbjt])) === true;
}
