/** The last day of one value, at a cost and a size that do not grow with the number of readings. */
import type { Client } from 'onem2m-kit/ae';
import { type FilterCriteria, formatTimestamp, ResourceType } from '#core';
import { holdsReadings, type Module } from './devices.js';
import { byAge, type Found, mapInTurns, readTree, timeOf } from './resources.js';
import { contentOf, dataPointsOf } from './values.js';
import type { History } from './view.js';

type Point = History['points'][number];

const DAY_MS = 86_400_000;
const MOST_POINTS = 300;
/** Instances are read in pages from the newest back. Of a denser day, the rest is sampled. */
const PAGE_SIZE = 500;
const MOST_PAGES = 4;
const SAMPLES = 48;
/** In bytes. A larger instance is no reading. */
const LARGEST_READING = 1024;

const INSTANCE_TYPES = new Map<number, number>([
  [ResourceType.container, ResourceType.contentInstance],
  [ResourceType.timeSeries, ResourceType.timeSeriesInstance],
  [ResourceType.flexContainer, ResourceType.flexContainerInstance],
]);

const storedAt = ({ resource }: Found): number => timeOf(resource.ct) ?? 0;

/** Each stretch of the day keeps its lowest and its highest point, so that no peak is lost. The first and last stay too. */
function thinned(points: readonly Point[], since: number): Point[] {
  if (points.length <= MOST_POINTS) return [...points];
  const width = (DAY_MS + 1) / (MOST_POINTS / 2 - 1);
  const stretches = new Map<number, [low: Point, high: Point]>();
  for (const point of points) {
    const stretch = Math.floor((point[0] - since) / width);
    const [low, high] = stretches.get(stretch) ?? [point, point];
    stretches.set(stretch, [point[1] < low[1] ? point : low, point[1] > high[1] ? point : high]);
  }
  const kept = new Set([points[0], points.at(-1), ...[...stretches.values()].flat()]);
  return points.filter((point) => kept.has(point));
}

async function readInstances(client: Client, module: Module, since: number): Promise<Found[]> {
  const ty = [INSTANCE_TYPES.get(module.resource.ty) ?? 0];
  const newest = async (la: number, range: FilterCriteria): Promise<Found[]> =>
    (await readTree(client, module.id, { ty, lvl: 1, szb: LARGEST_READING, la, ...range })).found.slice(1);
  const instances: Found[] = [];
  let oldest = Infinity;
  for (let pages = 0; pages < MOST_PAGES; pages++) {
    const page = await newest(PAGE_SIZE, { cra: formatTimestamp(since), crb: formatTimestamp(oldest + 1) });
    instances.push(...page);
    oldest = page.length < PAGE_SIZE ? since : Math.min(...page.map(storedAt));
    if (oldest === since) break;
  }
  // The one before the day tells the value with which it began.
  const steps = oldest === since ? [0] : Array.from({ length: SAMPLES }, (_, step) => step / SAMPLES);
  const samples = await mapInTurns(steps, (step) =>
    newest(1, { crb: formatTimestamp(since + step * (oldest - since)) }),
  );
  return [...new Map([...instances, ...samples.flat()].map((each) => [each.resource.ri, each])).values()];
}

export async function readHistory(client: Client, module: Module, name: string): Promise<History> {
  const until = Date.now();
  const since = until - DAY_MS;
  const instances = module.hasHistory ? await readInstances(client, module, since) : [];
  const all = instances.sort(byAge).flatMap((instance, index): Point[] => {
    const value = (holdsReadings(module) ? contentOf(instance) : dataPointsOf(instance))[name];
    // A flexContainer keeps its dgt through an update that brings none.
    const { dgt } = instance.resource;
    const time = (dgt === instances[index - 1]?.resource.dgt ? undefined : timeOf(dgt)) ?? storedAt(instance);
    return typeof value === 'number' || typeof value === 'boolean' ? [[Math.min(time, until), Number(value)]] : [];
  });
  all.sort(([a], [b]) => a - b);
  const before = all.findLast(([time]) => time < since);
  const points = all.filter(([time]) => time >= since);
  return { since, until, points: thinned(before ? [[since, before[1]], ...points] : points, since) };
}
