import type { Application } from 'onem2m-kit/ae';
import { serveCommands } from './commands.js';
import { Phone } from './phone.js';
import { serveRules } from './rule-routes.js';
import { whileOpen } from './streams.js';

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

  whileOpen(web, '/api/events', (isOpen) => phone.setOpen(isOpen));
  const send = web.live('/api/events', () => phone.view());
  const publish = (): void => {
    [publishing, publishedAt] = [undefined, performance.now()];
    send();
    followHomes();
  };

  web.router.get('/api/homes', async (context) => {
    await phone.refresh();
    context.body = phone.view();
  });

  serveCommands(ae, phone);
  const followHomes = serveRules(ae, phone);
  web.page(new URL('../web/', import.meta.url));
  return phone;
}
