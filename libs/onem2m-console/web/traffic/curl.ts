import type { Hidden, Message } from '../../src/message.js';

const HIDDEN: Hidden = '[hidden]';
/** Those that belong to one connection, or that curl works out itself. */
const NOT_COPIED = /^(host|content-length|connection|keep-alive|transfer-encoding|accept-encoding|expect|upgrade|te)$/i;

/** One word for a POSIX shell. */
function word(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

function headerOption([name, value]: readonly [string, string]): string[] {
  if (/^authorization$/i.test(name)) return ['-H "Authorization: Bearer $ONEM2M_TOKEN"'];
  if (NOT_COPIED.test(name) || value.endsWith(HIDDEN)) return [];
  return [`-H ${word(value === '' ? `${name};` : `${name}: ${value}`)}`];
}

/** For bytes that would not survive a terminal. */
function printfOf(bytes: Uint8Array): string {
  const escaped = Array.from(bytes, (byte) => {
    const character = String.fromCharCode(byte);
    return /[\w {}":,<>/=.]/.test(character) ? character : `\\${byte.toString(8).padStart(3, '0')}`;
  });
  return `printf '${escaped.join('')}'`;
}

/** Why there is no command for a request, if so. */
export function whyNoCurl({ url, cutFrom, body = '', binary }: Message['request']): string | undefined {
  if (cutFrom) return 'Only the start of this request was kept, so curl cannot repeat it.';
  // Sent again, it would store the placeholder as the secret.
  if ((binary ? atob(body) : body).includes(HIDDEN))
    return 'A secret in this body is hidden, so curl cannot repeat it.';
  return /^https?:/.test(url) ? undefined : 'The receiver does not speak HTTP, so curl cannot repeat this.';
}

export function toCurl({ method, url, headers, body, binary }: Message['request']): string {
  const address = word(url.replace(`${HIDDEN}@`, ''));
  const verb = /^[A-Z]+$/.test(method) ? method : word(method);
  const lines = [`curl -i -g --path-as-is -X ${verb} ${address}`, ...headers.flatMap(headerOption)];
  if (body === undefined) return lines.join(' \\\n  ');
  // Without this, curl would claim to send a form.
  if (!headers.some(([name]) => /^content-type$/i.test(name))) lines.push("-H 'Content-Type:'");
  if (!binary && !/(?!\n)\p{Cc}/u.test(body)) return [...lines, `--data-raw ${word(body)}`].join(' \\\n  ');
  const bytes = binary ? Uint8Array.from(atob(body), (byte) => byte.charCodeAt(0)) : new TextEncoder().encode(body);
  return `${printfOf(bytes)} | ${[...lines, '--data-binary @-'].join(' \\\n  ')}`;
}
