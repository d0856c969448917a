/** The text of resources that never change, so that one which is read again is not serialized again. */
import type { Model } from '../model/model.js';
import type { Content } from '../primitives.js';

const BUDGET_BYTES = 8 * 2 ** 20;
const ENTRY_BYTES = 100;
/** A few large resources must not use up the budget. */
const LONGEST_TEXT = 32 * 1024;

interface Kept {
  readonly root: string;
  model: Model | undefined;
  json: string | undefined;
  xml: string | undefined;
}

/** By attributes, so an entry goes with its resource. Nothing tells when, so all start anew once the budget is spent. */
let kept = new WeakMap<object, Kept>();
let spent = 0;

function spend(bytes: number): void {
  spent += bytes;
  if (spent <= BUDGET_BYTES) return;
  kept = new WeakMap();
  spent = 0;
}

/** The content `{[root]: attributes}`, with the caller's promise that nothing in the attributes will ever change. */
export function immutableContent(root: string, attributes: object): Content {
  if (!kept.has(attributes)) {
    spend(ENTRY_BYTES);
    kept.set(attributes, { root, model: undefined, json: undefined, xml: undefined });
  }
  return { [root]: attributes };
}

/** What `write` gives, which for immutable content may be what it gave before. */
export function keptText(
  content: Content,
  format: 'json' | 'xml',
  model: Model | undefined,
  write: () => string,
): string {
  const [root = '', other] = Object.keys(content);
  const entry = kept.get(content[root] as object);
  if (entry?.root !== root || other !== undefined) return write();
  const known = entry[format];
  if (known !== undefined && (format === 'json' || entry.model === model)) return known;
  const text = write();
  if (text.length > LONGEST_TEXT) return text;
  entry[format] = text;
  if (format === 'xml') entry.model = model;
  spend(2 * text.length);
  return text;
}
