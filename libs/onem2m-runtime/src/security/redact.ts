/** Keeps credentials out of logs and traces, and so out of whatever is copied from them. */

const HIDDEN = '[hidden]';
const SECRET_HEADER = /auth|cookie|token|secret|passw|signature|credential|key$|^x-m2m-as$/i;
/** With the short names of tokens, a password, a WEP key, and a credential's secret and token. */
const SECRET_NAME = String.raw`(?:[\w-]{0,30}(?:token|secret|password|api[_-]?key)s?|tkns|pwd|wepk|crse|crtk)`;
const SECRET_FIELD = new RegExp(`^${SECRET_NAME}$`, 'i');

const IN_TEXT: readonly (readonly [RegExp, string])[] = [
  [/(:\\?\/\\?\/)[^\s/\\"<>?#]{1,2000}@/g, `$1${HIDDEN}@`],
  [new RegExp(String.raw`([?&;](?:${SECRET_NAME}|key|sig|signature|auth|code)=)[^&\s"<\\]+`, 'gi'), `$1${HIDDEN}`],
  [new RegExp(String.raw`("${SECRET_NAME}"\s*:\s*)(?:"(?:[^"\\]|\\.)*"?|\[[^\]]*\]?)`, 'gi'), `$1"${HIDDEN}"`],
  [new RegExp(String.raw`(<${SECRET_NAME}>)[^<]+`, 'gi'), `$1${HIDDEN}`],
];

/** Hides the user and password of URLs, and parameters and fields that are named like secrets. */
export function redact(text: string): string {
  return IN_TEXT.reduce((result, [pattern, replacement]) => result.replace(pattern, replacement), text);
}

/** A value as JSON, with the same hidden in its fields and texts. */
export function redactedJson(value: unknown): string {
  return JSON.stringify(value, (name, member: unknown) => {
    if (member && typeof member !== 'number' && SECRET_FIELD.test(name)) return HIDDEN;
    return typeof member === 'string' ? redact(member) : member;
  });
}

export function redactHeader(name: string, value: string): string {
  if (!SECRET_HEADER.test(name)) return redact(value);
  return (/^(Bearer|Basic) /i.exec(value)?.[0] ?? '') + HIDDEN;
}
