import { type Content, type FilterCriteria, Operation } from '#core';
import { type Archive, INSTANCES, onArchives } from './archive.js';
import { percentile } from './load.js';
import { millis, type Suite, whole } from './suite.js';
import { Tenant } from './tenant.js';

const PAGE = 100;
const TRIES = 41;

async function measure({ subject, tenant, readings, count, timeOf }: Archive): Promise<[string, string][]> {
  const stranger = await Tenant.register(subject);
  /** Each try asks for another part of the history, so that no cache holds the answer. */
  const timeFor = async (ask: (index: number) => Promise<void>): Promise<string> => {
    const times: number[] = [];
    for (let turn = 0; turn < TRIES; turn++) {
      const start = performance.now();
      await ask(Math.floor((turn / TRIES) * (count - PAGE)));
      times.push(performance.now() - start);
    }
    return `${millis(percentile(times, 0.5))}, ${millis(Math.max(...times))}`;
  };
  const page = async (to: string, fc: FilterCriteria, first: number): Promise<void> => {
    const [holder] = Object.values(await tenant.ask({ op: Operation.retrieve, to, rcn: 4, fc: { ty: [4], ...fc } }));
    const instances = (holder as Content)['m2m:cin'] as Content[];
    if (instances.length !== PAGE || instances[0]?.ct !== timeOf(first)) throw new Error(`${to} gave the wrong page`);
  };
  const nothing = async (): Promise<void> => {
    const found = await stranger.ask({ op: Operation.retrieve, to: subject.base, fc: { fu: 1, ty: [4] } });
    if ((found['m2m:uril'] as string[]).length > 0) throw new Error('a stranger discovered instances');
  };
  const asks: Record<string, (index: number) => Promise<void>> = {
    'The newest 100': () => page(readings, { la: PAGE }, count - 1),
    'A time range of 100': (index) => page(readings, { cra: timeOf(index), crb: timeOf(index + PAGE) }, index),
    'A page of 100 by `ofst`': (index) => page(readings, { ofst: index + 1, lim: PAGE }, index),
    'The same from the AE above': (index) => page(tenant.address, { ofst: index + 1, lim: PAGE }, index),
    'A search of the whole CSE, without rights': nothing,
  };
  const rows: [string, string][] = [];
  for (const [title, ask] of Object.entries(asks)) rows.push([title, await timeFor(ask)]);
  for (const each of [tenant, stranger]) await each.leave();
  return rows;
}

export const history: Suite = (bench, plan) =>
  onArchives(bench, plan, `Of ${whole(INSTANCES * plan.size)} instances: median, slowest`, measure);
