import type { Context, Middleware } from 'koa';
import { OneM2MError, Status } from '#core';

/** Answers a route's `OneM2MError` as `{ error }`, which the pages show. */
export const errorsAsJson: Middleware = async (context, next) => {
  try {
    await next();
  } catch (error) {
    if (!(error instanceof OneM2MError)) throw error;
    context.status = error.status === Status.notFound ? 404 : error.status < Status.internalServerError ? 400 : 502;
    context.body = { error: error.message };
  }
};

/** Another site's form cannot send this type. */
export function requireJson(context: Pick<Context, 'is'>): void {
  if (context.is('application/json')) return;
  throw new OneM2MError(Status.unsupportedMediaType, 'send a body with Content-Type: application/json');
}
