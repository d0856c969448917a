import type { Application } from 'onem2m-kit/ae';
import { serveCommands } from './commands.js';
import { Phone } from './phone.js';

/** A page that reloads, or is hidden for a moment, keeps its subscriptions. */
const LINGER_MS = 3000;
/** The changes that a scene brings reach the page as a few views, not as one each. */
const VIEW_EVERY_MS = 30;

/** The page, and the routes through which it sees and commands the homes. */
export async function servePage(ae: Application, homes: readonly string[]): Promise<Phone> {
  const { web } = ae;
  const phone = new Phone(ae, homes, await ae.openState({ homes: [] as string[] }), () => {
    publishing ??= setTimeout(() => publish(), Math.max(publishedAt + VIEW_EVERY_MS - performance.now(), 0));
  });
  let publishing: NodeJS.Timeout | undefined;
  let publishedAt = -Infinity;
  let openPages = 0;
  let closing: NodeJS.Timeout | undefined;

  web.router.get('/api/events', (context, next) => {
    clearTimeout(closing);
    if (openPages++ === 0) phone.setOpen(true);
    context.res.once('close', () => {
      if (--openPages === 0) closing = setTimeout(() => phone.setOpen(false), LINGER_MS).unref();
    });
    return next();
  });
  const send = web.live('/api/events', () => phone.view());
  const publish = (): void => {
    [publishing, publishedAt] = [undefined, performance.now()];
    send();
  };

  web.router.get('/api/homes', async (context) => {
    await phone.refresh();
    context.body = phone.view();
  });

  serveCommands(ae, phone);
  web.page(new URL('../web/', import.meta.url));
  return phone;
}
