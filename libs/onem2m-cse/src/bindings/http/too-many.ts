import type { HttpResponse } from '#core';

/** HTTP has a status for a request that is over the rate, which oneM2M lacks. */
export function asTooManyRequests(reply: HttpResponse): HttpResponse {
  return { ...reply, status: 429, headers: { ...reply.headers, 'Retry-After': '1' } };
}
