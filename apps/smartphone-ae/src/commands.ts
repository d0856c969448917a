/** The routes of `Commands`. The library checks names and values. */
import { type Application, OneM2MError, Status } from 'onem2m-kit/ae';
import { type Failure, type Home, isLightState } from 'onem2m-kit/home-lighting';
import type { Phone } from './phone.js';
import type { CommandResult, Commands } from './view.js';

type Give<Route extends keyof Commands> = (home: Home, body: Commands[Route]) => Promise<Failure[] | string | void>;

function idIn(body: Record<string, unknown>, key: string): string {
  if (typeof body[key] === 'string') return body[key];
  const what = key === 'target' ? "a light's id or a home's group" : `the id of a ${key}`;
  throw new OneM2MError(Status.badRequest, `${key} must be ${what}, from /api/homes`);
}

export function serveCommands({ web, log }: Application, phone: Phone): void {
  /** `key` is the member of the body that tells which home is meant. */
  const serve = <Route extends keyof Commands>(
    route: Route,
    key: keyof Commands[Route] & string,
    give: Give<Route>,
  ): void => {
    const [method = '', path = ''] = route.split(' ');
    web.router.register(path, [method], async (context) => {
      const body = await web.readJson(context);
      if (key === 'target' && !isLightState(body.state))
        throw new OneM2MError(Status.badRequest, 'state must be "ON" or "OFF"');
      const what = key === 'target' ? 'light or group' : key;
      const result = await phone.command(idIn(body, key), what, (home) =>
        give(home, body as unknown as Commands[Route]),
      );
      const [id, failures] = typeof result === 'string' ? [result, []] : [undefined, result ?? []];
      if (failures.length > 0) log.warn({ failures }, 'some lights did not switch');
      context.body = { failures, id, view: phone.view() } satisfies CommandResult;
    });
  };

  serve('PUT /api/state', 'target', async (home, { target, state }) => {
    const failures = await home.switch(target, state);
    log.info({ target, state }, 'switched');
    return failures;
  });
  serve('PUT /api/module', 'module', (home, { module, values }) => home.set(module, values));
  serve('PATCH /api/device', 'device', (home, { device, name, room }) => home.editDevice(device, { name, room }));
  serve('POST /api/room', 'home', (home, { name }) => home.addRoom(name));
  serve('PATCH /api/room', 'room', (home, { room, name }) => home.renameRoom(room, name));
  serve('DELETE /api/room', 'room', (home, { room }) => home.remove('room', room));
  serve('POST /api/scene', 'home', (home, { name, devices }) => home.addScene(name, devices));
  serve('PATCH /api/scene', 'scene', (home, { scene, name, devices }) =>
    home.editScene(scene, { name, content: devices }),
  );
  serve('DELETE /api/scene', 'scene', (home, { scene }) => home.remove('scene', scene));
  serve('POST /api/scene/apply', 'scene', (home, { scene }) => home.applyScene(scene));

  web.router.get('/api/history', async (context) => {
    const [module, { value }] = [idIn(context.query, 'module'), context.query];
    if (typeof value !== 'string')
      throw new OneM2MError(Status.badRequest, "value must be the name of one of the module's values");
    context.body = await phone.command(module, 'module', (home) => home.history(module, value));
  });
}
