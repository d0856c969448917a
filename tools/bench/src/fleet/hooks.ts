// Module hooks that let one process load an application's own main.js many times, each with `runApp` replaced.
import type { ResolveHook } from 'node:module';

export const resolve: ResolveHook = (specifier, context, next) =>
  specifier === 'onem2m-kit/ae' && context.parentURL?.includes('?copy=')
    ? next(new URL('./applications.js', import.meta.url).href, context)
    : next(specifier, context);
