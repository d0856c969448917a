/** The console's routes. Without `--console` there are none, and nothing observes the traffic. */
import type Koa from 'koa';
import {
  type About,
  CONSOLE_PAGE,
  errorsAsJson,
  type Inspection,
  type PackedVocabulary,
  pageFile,
  requireJson,
} from '#console';
import { badRequest, codecs, isSuccess, OneM2MError, reasonOf } from '#core';
import { pageGuard, readBody } from '#runtime';
import type { Cse } from '../cse.js';
import type { Feature } from '../features.js';
import { adminOnly, refusalOfNonAdmin } from '../security/admin-only.js';
import { historyCsv, historyOf, type TimeRange } from './history.js';
import { change, retrieveAsCse } from './requests.js';
import { pointToConsole } from './signposts.js';
import { Recorder } from './traffic/recorder.js';
import { atResource, entryOf, listingOf } from './tree.js';
import { vocabularyOf } from './vocabulary.js';
import { diagnose, diagnoseAll } from './why.js';

const ROOT = '/_console';
const MOST_LISTED = 2000;
const MOST_PLOTTED = 10_000;

function addressIn({ query: { address } }: Koa.Context): string {
  if (typeof address !== 'string') throw badRequest('give one address, such as ?address=server/my_ae');
  return address;
}

function limitIn({ query }: Koa.Context, name: string, most: number): number {
  const limit = Number(query[name] ?? 100);
  if (!Number.isInteger(limit) || limit < 1 || limit > most) throw badRequest(`${name} must be from 1 to ${most}`);
  return limit;
}

function timesIn({ query }: Koa.Context): TimeRange {
  const [createdFrom, createdBefore] = ['since', 'until'].map((name) => {
    const text = query[name];
    if (text === undefined) return undefined;
    if (typeof text === 'string' && /^-?\d{1,15}$/.test(text)) return Number(text);
    throw badRequest(`${name} must be a time in milliseconds since 1970`);
  });
  if ((createdFrom ?? -Infinity) >= (createdBefore ?? Infinity))
    throw badRequest('the range must start before it ends');
  return { createdFrom, createdBefore };
}

async function inspect(cse: Cse, address: string): Promise<Inspection> {
  const resource = await atResource(cse, address, (_, found) => Promise.resolve(found));
  const { response } = await retrieveAsCse(cse, resource.attributes.ri);
  if (!isSuccess(response.rsc)) throw new OneM2MError(response.rsc, reasonOf(response));
  const attributes = response.pc?.[resource.root] as Inspection['attributes'];
  return { entry: entryOf(cse, resource), attributes, diagnoses: await diagnose(cse, resource) };
}

export const startConsole: Feature = (cse, { router, poa }) => {
  const { cseId, cseName, settings } = cse;
  pointToConsole(router, ROOT);
  if (!settings.console) {
    router.get(`${ROOT}{/*rest}`, (context) => {
      context.status = 404;
      context.body = 'The console is off. Start this CSE with --console.\n';
    });
    return undefined;
  }
  const recorder = new Recorder(cse, poa.find((url) => url.startsWith('http'))?.replace(/\/$/, '') ?? '');
  const guard = pageGuard(settings);
  const guards = [guard, adminOnly(cse), errorsAsJson];
  let about: About<PackedVocabulary> | undefined;
  const queries: Record<string, (context: Koa.Context) => unknown> = {
    about: () => (about ??= { cseId, cseName, admin: settings.admin, vocabulary: vocabularyOf(cse.model) }),
    why: () => diagnoseAll(cse),
    resource: (context) => inspect(cse, addressIn(context)),
    history: (context) => historyOf(cse, addressIn(context), limitIn(context, 'limit', MOST_PLOTTED), timesIn(context)),
    'history.csv': async (context) => {
      const csv = await historyCsv(cse, addressIn(context), timesIn(context));
      context.attachment('history.csv');
      return csv;
    },
    children: (context) =>
      listingOf(cse, addressIn(context), {
        children: limitIn(context, 'children', MOST_LISTED),
        instances: limitIn(context, 'instances', MOST_LISTED),
      }),
  };
  for (const [name, query] of Object.entries(queries)) {
    router.get(`${ROOT}/api/${name}`, ...guards, async (context) => {
      context.body = await query(context);
    });
  }
  router.get(`${ROOT}/api/events`, ...guards, (context) => {
    context.respond = false;
    recorder.watch(context.res, () => !refusalOfNonAdmin(cse, context.req));
  });
  router.post(`${ROOT}/api/change`, ...guards, async (context) => {
    requireJson(context);
    context.body = await change(cse, codecs.json.decode(await readBody(context.req, settings.maxBody)));
  });
  // The page itself holds no data, and asks for the credential.
  router.get(`${ROOT}{/:file}`, guard, (context) => {
    if (context.path === ROOT) return context.redirect('_console/');
    Object.assign(context, pageFile(CONSOLE_PAGE, context.params.file) ?? { status: 404 });
  });
  return recorder;
};
