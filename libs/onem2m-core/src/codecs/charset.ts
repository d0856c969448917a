import { badRequest, OneM2MError, quote, Status } from '../status.js';

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** What the bytes say of their own encoding. Both formats start with ASCII, so a zero byte betrays UTF-16. */
function markedEncoding(bytes: Uint8Array): string | undefined {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return undefined;
}

/** Bytes to text: a byte-order mark wins, then the declared charset, then UTF-8. Never guesses. */
export function decodeText(bytes: Uint8Array | string, declared?: string, what = 'the body'): string {
  if (typeof bytes === 'string') return bytes.replace(/^\uFEFF/, '');
  // Bytes without a mark or zeros are not UTF-16, whatever they declare: .NET writes such XML.
  const encoding = markedEncoding(bytes) ?? (declared && !/^utf-?(8|16)/i.test(declared) ? declared : 'utf-8');
  let decoder = utf8;
  try {
    if (encoding !== 'utf-8') decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new OneM2MError(Status.unsupportedMediaType, `the charset ${quote(encoding)} is unknown; use UTF-8`);
  }
  try {
    // Streaming bypasses a shortcut in some Node versions that reads windows-1252 as Latin-1.
    return decoder === utf8 ? utf8.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw badRequest(
      `${what} is not valid ${encoding.toUpperCase()}: it is cut short or in another encoding; use UTF-8, or declare the charset`,
    );
  }
}
