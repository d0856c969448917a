/** The matching conditions of filter criteria (TS-0004 7.3.3.17). */
import {
  type AttributeMatch,
  badRequest,
  canonicalOriginator,
  type Content,
  fieldOf,
  type FilterCriteria,
  parseTimestamp,
  quote,
  toText,
} from '#core';
import type { Attributes } from '#store';
import type { Cse } from '../cse.js';
import { compileLabelQuery } from './label-query.js';
import { matchesWildcard } from './wildcard.js';

type Candidate = Readonly<Attributes & { cs?: number; cnf?: string }>;
type Condition = (attributes: Candidate) => boolean;

function timeCondition(name: 'ct' | 'lt' | 'et', bound: string, side: 'before' | 'after'): Condition {
  const limit = parseTimestamp(bound) ?? NaN;
  return (attributes) => {
    const time = parseTimestamp(attributes[name] ?? '') ?? NaN;
    return side === 'before' ? time < limit : time >= limit;
  };
}

/** Values for one attribute are alternatives; different attributes are separate conditions. */
function attributeConditions(cse: Cse, matches: readonly AttributeMatch[]): Condition[] {
  return [...new Set(matches.map(({ nm }) => nm))].map((name) => {
    if (!cse.model.resources.some((declaration) => fieldOf(declaration, name))) {
      throw badRequest(`${quote(name)} is neither a parameter nor an attribute to match; a type filter is ty=3`);
    }
    const spell = (value: unknown): string => (name === 'cr' ? canonicalOriginator(toText(value), cse) : toText(value));
    const patterns = matches.filter(({ nm }) => nm === name).map(({ val }) => (val === '*' ? val : spell(val)));
    return (attributes) =>
      [(attributes as Content)[name] ?? []]
        .flat()
        .some((value) => patterns.some((each) => matchesWildcard(each, spell(value))));
  });
}

export function conditionsOf(cse: Cse, criteria: FilterCriteria): Condition[] {
  const { crb, cra, ms, us, exb, exa, sts, stb, sza, szb, lbl, lbq, ty, cty, atr } = criteria;
  const conditions: Condition[] = [];
  if (crb) conditions.push(timeCondition('ct', crb, 'before'));
  if (cra) conditions.push(timeCondition('ct', cra, 'after'));
  if (us) conditions.push(timeCondition('lt', us, 'before'));
  if (ms) conditions.push(timeCondition('lt', ms, 'after'));
  if (exb) conditions.push(timeCondition('et', exb, 'before'));
  if (exa) conditions.push(timeCondition('et', exa, 'after'));
  if (sts !== undefined) conditions.push(({ st = NaN }) => st < sts);
  if (stb !== undefined) conditions.push(({ st = NaN }) => st >= stb);
  if (sza !== undefined) conditions.push(({ cs = NaN }) => cs >= sza);
  if (szb !== undefined) conditions.push(({ cs = NaN }) => cs < szb);
  if (lbl) conditions.push((each) => each.lbl?.some((label) => lbl.includes(label)) ?? false);
  if (lbq !== undefined) {
    const holds = compileLabelQuery(lbq);
    conditions.push((each) => holds(each.lbl ?? []));
  }
  if (ty) conditions.push((each) => ty.includes(each.ty));
  if (cty) conditions.push(({ cnf = '' }) => cty.includes(cnf) || cty.includes(cnf.split(':')[0] ?? ''));
  if (atr) conditions.push(...attributeConditions(cse, atr));
  return conditions;
}

export const FilterOperation = { and: 1, or: 2, exactlyOne: 3 };

export function combine(results: readonly boolean[], operation = FilterOperation.and): boolean {
  const held = results.filter(Boolean).length;
  if (operation === FilterOperation.and || results.length === 0) return held === results.length;
  return operation === FilterOperation.or ? held > 0 : held === 1;
}

/** The conditions on a resource's own attributes. */
export function compileFilter(cse: Cse, criteria: FilterCriteria): Condition {
  const conditions = conditionsOf(cse, criteria);
  if (criteria.fo === undefined) return (attributes) => conditions.every((condition) => condition(attributes));
  return (attributes) =>
    combine(
      conditions.map((condition) => condition(attributes)),
      criteria.fo,
    );
}
