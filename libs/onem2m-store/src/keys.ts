const UNFIT = /[\0\\\ud800-\udfff]/g;

/** UTF-8 cannot hold a lone surrogate, and databases stop at NUL. The key of a prefix is a prefix of the key. */
export function toKey(text: string): string {
  if (text.search(UNFIT) < 0) return text;
  return text.replace(UNFIT, (unit) => `\\${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function fromKey(key: string): string {
  return key.replace(/\\(.{4})/g, (_escape, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

/** Sorts after every character of a key. */
export const AFTER_KEYS = '\u{10ffff}';

/** SQL takes only a whole number as a LIMIT. */
export function toLimit(limit: number): number {
  return Math.max(0, Math.min(Math.floor(limit), Number.MAX_SAFE_INTEGER));
}
