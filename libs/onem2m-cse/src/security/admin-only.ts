import type Koa from 'koa';
import { messageOf } from '#core';
import { presentedWith } from '../bindings/http/identity.js';
import type { Cse } from '../cse.js';

/** Guards a route that shows the CSE's insides. With credentials, only the admin's opens it. */
export function adminOnly(cse: Cse): Koa.Middleware {
  return async (context, next): Promise<void> => {
    const { credentials } = cse.security;
    try {
      if (credentials && credentials.identify(presentedWith(context.req)) !== cse.admin) {
        context.status = 403;
        context.body = { error: `this needs the admin's credential${cse.admin ? '' : '; name an admin with --admin'}` };
        return;
      }
    } catch (error) {
      context.status = 401;
      context.set('WWW-Authenticate', 'Bearer');
      context.body = { error: messageOf(error) };
      return;
    }
    await next();
  };
}
