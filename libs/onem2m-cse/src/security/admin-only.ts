import type { IncomingMessage } from 'node:http';
import type Koa from 'koa';
import { messageOf } from '#core';
import type { Cse } from '../cse.js';
import { presentedWith } from './http-identity.js';
import { OverRate } from './rate-limit.js';

/** A request that lasts asks again, so that a revocation applies to it. */
export function refusalOfNonAdmin(cse: Cse, request: IncomingMessage): { status: number; error: string } | undefined {
  const { credentials } = cse.security;
  try {
    if (!credentials || credentials.identify(presentedWith(request)) === cse.admin) return undefined;
    return {
      status: 403,
      error: `this needs the admin's credential${cse.admin ? '' : '; name an admin with --admin'}`,
    };
  } catch (error) {
    return { status: error instanceof OverRate ? 429 : 401, error: messageOf(error) };
  }
}

/** Guards a route that shows the CSE's insides. With credentials, only the admin's opens it. */
export function adminOnly(cse: Cse): Koa.Middleware {
  return async (context, next): Promise<void> => {
    const refusal = refusalOfNonAdmin(cse, context.req);
    if (!refusal) return void (await next());
    context.status = refusal.status;
    if (refusal.status === 401) context.set('WWW-Authenticate', 'Bearer');
    context.body = { error: refusal.error };
  };
}
