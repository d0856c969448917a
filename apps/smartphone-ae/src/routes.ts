import { type Application, OneM2MError, Status } from 'onem2m-kit/ae';
import { isLightState } from 'onem2m-kit/home-lighting';
import { Phone } from './phone.js';
import type { CommandResult } from './view.js';

const POLL_MS = 250;

/** The page, and the routes through which it sees and switches the lights. */
export function servePage(ae: Application, homes: readonly string[]): void {
  const { web } = ae;
  const phone = new Phone(ae, homes, () => publish());
  let openPages = 0;
  let polling: NodeJS.Timeout | undefined;

  // The phone polls (TR-0025 7.2.4) only while somebody is looking.
  web.router.get('/api/events', (context, next) => {
    if (openPages++ === 0) {
      polling = setInterval(() => phone.poll(), POLL_MS);
      phone.poll();
    }
    context.res.once('close', () => {
      if (--openPages === 0) clearInterval(polling);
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
}
