/** The usual reasons why a body from a real client does not parse, as the tail of an error message. */
export function likelyCause(text: string, format: 'json' | 'xml', cutShort: boolean): string {
  const first = text.trimStart()[0];
  if (format === 'json' && first === '<') return '; it looks like XML, so send Content-Type: application/xml';
  if (format === 'xml' && first === '{') return '; it looks like JSON, so send Content-Type: application/json';
  if (cutShort) {
    return `; it is cut short at position ${text.length}, as happens when Content-Length counts characters instead of bytes`;
  }
  const curly = text.search(/[\u2018\u2019\u201c\u201d]/);
  return curly < 0 ? '' : `; there is a curly quote at position ${curly}, where a straight one (") may belong`;
}
