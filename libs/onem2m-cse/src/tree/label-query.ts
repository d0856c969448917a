/** The filter `lbq` (TS-0004 7.3.3.17.16): expressions on labels of the form key or key:value. */
import { badRequest, quote } from '#core';

type Test = (labels: readonly string[]) => boolean;

function valuesOf(labels: readonly string[], key: string): string[] {
  return labels.filter((label) => label.startsWith(`${key}:`)).map((label) => label.slice(key.length + 1));
}

function compileExpression(expression: string): Test {
  const [key = '', operator, ...operands] = expression.split(/[\s(),]+/).filter(Boolean);
  const has = (name: string): Test => {
    return (labels) => labels.includes(name) || valuesOf(labels, name).length > 0;
  };
  if (key !== '' && operator === undefined) return has(key);
  if (key === 'NT' && operator !== undefined && operands.length === 0) return (labels) => !has(operator)(labels);
  const wellFormed = operator === 'IN' || operator === 'NI' ? operands.length > 0 : operands.length === 1;
  const listed = (value: string): boolean => operands.includes(value);
  if (wellFormed && (operator === 'EQ' || operator === 'IN')) return (labels) => valuesOf(labels, key).some(listed);
  if (wellFormed && (operator === 'NE' || operator === 'NI')) {
    return (labels) => valuesOf(labels, key).length > 0 && !valuesOf(labels, key).some(listed);
  }
  throw badRequest(
    `lbq holds ${quote(expression)}; use key, NT key, key EQ a, key NE a, key IN (a, b) or key NI (a, b)`,
  );
}

/** Expressions are separated by semicolons, and one that holds is enough. */
export function compileLabelQuery(query: string): Test {
  const tests = query.split(';').map(compileExpression);
  return (labels) => tests.some((test) => test(labels));
}
