/** Roughly the bytes that a value takes on the wire, at far less cost than writing it. */
export function weightOf(value: unknown): number {
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object' || value === null) return 8;
  let weight = 0;
  if (Array.isArray(value)) for (const member of value) weight += 8 + weightOf(member);
  else for (const name in value) weight += 6 + name.length + weightOf(value[name as keyof object]);
  return weight;
}

/** A result takes no more once it holds this much, so that it fits in memory and in a next hop. */
export const RESULT_BYTES = 8 * 2 ** 20;
