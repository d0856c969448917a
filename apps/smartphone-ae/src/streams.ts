import type { Web } from 'onem2m-kit/ae';

/** A page that reloads, or is hidden for a moment, keeps its subscriptions. */
const LINGER_MS = 3000;

/** Tells when the first page opens a stream, and when the last has closed it. Call it before `web.live`. */
export function whileOpen(web: Web, path: string, setOpen: (isOpen: boolean) => void): void {
  let openPages = 0;
  let closing: NodeJS.Timeout | undefined;
  web.router.get(path, (context, next) => {
    clearTimeout(closing);
    if (openPages++ === 0) setOpen(true);
    context.res.once('close', () => {
      if (--openPages === 0) closing = setTimeout(() => setOpen(false), LINGER_MS).unref();
    });
    return next();
  });
}
