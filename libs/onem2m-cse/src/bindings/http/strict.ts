/** `--strict-http`: what test suites look for in HTTP, and devices are better off without. */
import {
  badRequest,
  codecs,
  fieldOf,
  type Format,
  type HttpResponse,
  isRecord,
  type Model,
  Operation,
  parseContentType,
  type RequestPrimitive,
  type ResponsePrimitive,
  type ValueType,
} from '#core';

/** TS-0009 6.4.3 */
export function refuseStrayType({ op }: RequestPrimitive, contentType: string | undefined): void {
  if (op === Operation.create || parseContentType(contentType).ty === undefined) return;
  throw badRequest('ty in Content-Type belongs to a create; leave it out');
}

/** JSON with `5.0` where the type is a decimal, for readers that tell that from `5`. */
function typedJson(value: unknown, type: ValueType | undefined, model: Model): string {
  if (type?.kind === 'number' && Number.isSafeInteger(value)) return `${String(value)}.0`;
  if (!type || type.kind === 'any' || typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  if (Array.isArray(value))
    return `[${value.map((item) => typedJson(item, 'of' in type ? type.of : type, model)).join(',')}]`;
  const members = Object.entries(value).flatMap(([name, member]) => {
    const field = type.kind === 'struct' ? fieldOf(type, name) : undefined;
    return member === undefined
      ? []
      : [`${JSON.stringify(name)}:${typedJson(member, field?.type ?? model.root(name), model)}`];
  });
  return `{${members.join(',')}}`;
}

export function strictReply(
  { pc, location }: ResponsePrimitive,
  reply: HttpResponse,
  format: Format,
  model: Model,
): HttpResponse {
  const headers: Record<string, string> = { 'Content-Type': codecs[format].mediaType, ...reply.headers };
  // TS-0009 6.4.4. The address may come from another CSE, so it is checked.
  const uri = pc?.['m2m:uri'] ?? (isRecord(pc?.['m2m:rce']) ? pc['m2m:rce'].uri : undefined);
  if (location && typeof uri === 'string' && /^[!-~]+$/.test(uri)) headers['Content-Location'] = uri;
  return { ...reply, headers, body: pc && format === 'json' ? typedJson(pc, { kind: 'content' }, model) : reply.body };
}
