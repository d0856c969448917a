import type Router from '@koa/router';

/** Where ACME and OM2M have their pages. Only a request without `X-M2M-Origin` gets here. */
const PAGES_OF_OTHERS = ['/', '/webui{/*rest}', '/webpage{/*rest}'];

/** Sends a browser that looks for a page to the console. Other clients get oneM2M's answer. */
export function pointToConsole(router: Router, root: string): void {
  router.get(PAGES_OF_OTHERS, async (context, next) => {
    if (!context.get('accept').includes('text/html')) return void (await next());
    // Relative, so that it holds behind a proxy that adds a prefix.
    context.redirect(`${'../'.repeat(context.path.split('/').length - 2)}${root.slice(1)}/`);
  });
}
