import { type Application, OneM2MError, Status } from 'onem2m-kit/ae';
import type { HomeRules } from 'onem2m-kit/home-lighting';
import type { Phone } from './phone.js';
import type { Rule, RuleCommands, RulesView } from './rule-view.js';
import { RuleWatch } from './rule-watch.js';
import { whileOpen } from './streams.js';

type Body = Record<string, unknown>;

function idIn({ id }: Body): string {
  if (typeof id === 'string') return id;
  throw new OneM2MError(Status.badRequest, "id must be a rule's id, from /api/rules");
}

async function save(rules: HomeRules, { rule, timeZone }: Body, id?: string): Promise<{ id: string }> {
  const stored = await rules.read();
  if (id !== undefined && !stored.rules.some((each) => each.id === id))
    throw new OneM2MError(Status.notFound, 'the home has no such rule; it may just have been deleted');
  if (timeZone !== undefined && !stored.timeZone) await rules.setTimeZone(timeZone as string);
  return { id: await rules.save(rule as Rule, id) };
}

/** `HomeRules` checks what it is given. */
const COMMANDS: Record<keyof RuleCommands, (rules: HomeRules, body: Body) => Promise<object | void>> = {
  'POST /api/rule': (rules, body) => save(rules, body),
  'PUT /api/rule': (rules, body) => save(rules, body, idIn(body)),
  'PATCH /api/rule': (rules, body) => {
    if (typeof body.paused !== 'boolean') throw new OneM2MError(Status.badRequest, 'paused must be true or false');
    return rules.pause(idIn(body), body.paused);
  },
  'DELETE /api/rule': (rules, body) => rules.remove(idIn(body)),
  'PUT /api/time-zone': (rules, { timeZone }) => rules.setTimeZone(timeZone as string),
};

/** The routes through which the page sees and edits rules. Returns a function to call when the phone's view changes. */
export function serveRules(ae: Application, phone: Phone): () => void {
  const { web } = ae;
  /** By CSE-ID. */
  const watches = new Map<string, RuleWatch>();
  let isOpen = false;
  const view = (): RulesView => ({ homes: [...watches.values()].flatMap((watch) => watch.view ?? []) });

  const keepWatches = (): void => {
    const { homes } = phone.view();
    for (const { id, group } of homes) {
      const gateway = group?.slice(0, group.lastIndexOf('/'));
      if (!gateway || gateway === watches.get(id)?.gateway) continue;
      watches.get(id)?.follow(false);
      watches.set(id, new RuleWatch(ae, id, gateway, publish));
    }
    for (const [id, watch] of watches) {
      const home = homes.find((each) => each.id === id);
      watch.follow(isOpen && ae.ready && home?.reachable === true);
      if (!home) watches.delete(id);
    }
    publish();
  };
  const watchOf = async (home: unknown): Promise<RuleWatch> => {
    keepWatches();
    if (!watches.has(home as string)) await phone.refresh().then(keepWatches);
    const watch = watches.get(home as string);
    if (!ae.ready) throw new OneM2MError(Status.targetNotReachable, 'the phone is waiting to register');
    if (watch) return watch;
    throw new OneM2MError(Status.notFound, "home must be a home's id, from /api/homes");
  };

  whileOpen(web, '/api/rules/events', (open) => {
    isOpen = open;
    keepWatches();
    // Another client's new action is found only by looking.
    if (open) for (const watch of watches.values()) void watch.refresh();
  });
  const publish = web.live('/api/rules/events', view);

  web.router.get('/api/rules', async (context) => {
    await phone.refresh().then(keepWatches);
    await Promise.all([...watches.values()].map((watch) => watch.refresh()));
    context.body = view();
  });
  for (const [route, command] of Object.entries(COMMANDS)) {
    const [method = '', path = ''] = route.split(' ');
    web.router.register(path, [method], async (context) => {
      const body = await web.readJson(context);
      const watch = await watchOf(body.home);
      const result = await command(watch.rules, body);
      await watch.refresh();
      context.body = { ...result, ...view() };
    });
  }
  return () => isOpen && keepWatches();
}
