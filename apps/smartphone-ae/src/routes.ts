import { type Application, OneM2MError, Status } from 'onem2m-kit/ae';
import { isLightState } from 'onem2m-kit/home-lighting';
import { Phone } from './phone.js';
import type { CommandResult } from './view.js';

/** A page that reloads, or is hidden for a moment, keeps its subscriptions. */
const LINGER_MS = 3000;

/** The page, and the routes through which it sees and switches the lights. */
export async function servePage(ae: Application, homes: readonly string[]): Promise<Phone> {
  const { web } = ae;
  const phone = new Phone(ae, homes, await ae.openState({ homes: [] as string[] }), () => publish());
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
  const publish = web.live('/api/events', () => phone.view());

  web.router.get('/api/homes', async (context) => {
    await phone.refresh();
    context.body = phone.view();
  });

  web.router.put('/api/state', async (context) => {
    const { target, state } = await web.readJson(context);
    if (!isLightState(state)) throw new OneM2MError(Status.badRequest, 'state must be "ON" or "OFF"');
    if (typeof target !== 'string') {
      throw new OneM2MError(Status.badRequest, "target must be a light's id or a home's group, from /api/homes");
    }
    const failures = await phone.switch(target, state);
    context.body = { failures, view: phone.view() } satisfies CommandResult;
  });

  web.page(new URL('../web/', import.meta.url));
  return phone;
}
