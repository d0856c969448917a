/** `--strict-headers`: what test suites look for in HTTP, and devices are better off without. */
import {
  badRequest,
  codecs,
  type Format,
  type HttpResponse,
  isRecord,
  Operation,
  parseContentType,
  type RequestPrimitive,
  type ResponsePrimitive,
} from '#core';

/** TS-0009 6.4.3 */
export function refuseStrayType({ op }: RequestPrimitive, contentType: string | undefined): void {
  if (op === Operation.create || parseContentType(contentType).ty === undefined) return;
  throw badRequest('ty in Content-Type belongs to a create; leave it out');
}

export function strictHeadersOf(
  { pc = {}, location }: ResponsePrimitive,
  { headers }: HttpResponse,
  format: Format,
): Record<string, string> {
  // TS-0009 6.4.4. The address may come from another CSE, so it is checked.
  const uri = pc['m2m:uri'] ?? (isRecord(pc['m2m:rce']) ? pc['m2m:rce'].uri : undefined);
  return {
    'Content-Type': headers['Content-Type'] ?? codecs[format].mediaType,
    ...(location && typeof uri === 'string' && /^[!-~]+$/.test(uri) && { 'Content-Location': uri }),
  };
}
