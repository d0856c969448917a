/** A change here is a change of format. */
import { createHash } from 'node:crypto';
import { toKey } from '../keys.js';

/** An index entry holds about 2,700 bytes, and a character of a key takes three at most. */
export const KEY_LENGTH = 400;

/** Any text as a key that fits an index. A long one keeps its start, and ends in a hash of the whole. */
export function indexKey(text: string): string {
  const key = toKey(text);
  return key.length <= KEY_LENGTH ? key : key.slice(0, KEY_LENGTH) + createHash('sha256').update(key).digest('base64');
}

export function tagsOf(labels: readonly string[] = []): string[] {
  return [...new Set(labels)].map((label) => `#${indexKey(label)}`);
}
