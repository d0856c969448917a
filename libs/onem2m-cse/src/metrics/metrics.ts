/** Prometheus metrics at /metrics. No label takes its value from a request, so the number of series is bounded. */
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { Operation, Status } from '#core';
import type { Cse } from '../cse.js';
import type { Feature } from '../features.js';
import { DROP_CAUSES, ledgerOf } from '../notifications/ledger.js';
import { OUTBOX } from '../notifications/outbox.js';
import { adminOnly } from '../security/admin-only.js';
import { serveUsage } from './usage.js';

const BUCKETS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.5, 2.5, 10];
const KNOWN_STATUS = new Set<number>(Object.values(Status));

type Sample = readonly [labels: Record<string, string | number>, value: number];

/** A counter that is kept elsewhere as plain numbers, and read only when scraped. */
function counter(registry: Registry, name: string, help: string, labelNames: string[], read: () => Sample[]): void {
  new Counter({
    name,
    help,
    labelNames,
    registers: [registry],
    collect(): void {
      this.reset();
      for (const [labels, value] of read()) this.inc(labels, value);
    },
  });
}

function measureRequests(cse: Cse, registry: Registry): void {
  const latency = new Histogram({
    name: 'onem2m_request_duration_seconds',
    help: 'Time from a decoded request to its response',
    labelNames: ['operation'],
    buckets: BUCKETS,
    registers: [registry],
  });
  const operations = new Map<number, { labels: { operation: string }; counts: Map<number, number> }>(
    Object.entries(Operation).map(([operation, op]) => [op, { labels: { operation }, counts: new Map() }]),
  );
  counter(registry, 'onem2m_requests_total', 'Requests answered', ['operation', 'rsc'], () =>
    [...operations.values()].flatMap(({ labels, counts }) =>
      [...counts].map(([rsc, count]): Sample => [{ ...labels, rsc: rsc || 'other' }, count]),
    ),
  );
  cse.meter = (request, response, durationMs) => {
    const operation = operations.get(request.op);
    if (!operation) return;
    // A forwarded request may come back with any code.
    const rsc = KNOWN_STATUS.has(response.rsc) ? response.rsc : 0;
    operation.counts.set(rsc, (operation.counts.get(rsc) ?? 0) + 1);
    latency.observe(operation.labels, durationMs / 1000);
  };
}

function outboxDepth(cse: Cse): Promise<number> {
  return cse.store.read(async (reader) => {
    let depth = 0;
    for (const queue of await reader.queues(OUTBOX)) depth += await reader.queueLength(queue);
    return depth;
  });
}

function measureOutbox(cse: Cse, registry: Registry): void {
  const ledger = ledgerOf(cse);
  new Gauge({
    name: 'onem2m_outbox_depth',
    help: 'Notifications waiting in the store',
    registers: [registry],
    async collect(): Promise<void> {
      // The other metrics matter most while the store fails.
      this.set(await outboxDepth(cse).catch(() => NaN));
    },
  });
  counter(registry, 'onem2m_notifications_delivered_total', 'Notifications that a target accepted', [], () => [
    [{}, ledger.delivered],
  ]);
  counter(registry, 'onem2m_notification_failures_total', 'Attempts to notify that failed', [], () => [
    [{}, ledger.failed],
  ]);
  counter(registry, 'onem2m_notifications_dropped_total', 'Notifications given up', ['cause'], () =>
    DROP_CAUSES.map((cause) => [{ cause }, ledger.dropped[cause]]),
  );
}

function measureProcess(registry: Registry): void {
  new Gauge({
    name: 'process_resident_memory_bytes',
    help: 'Resident memory of the process',
    registers: [registry],
    collect(): void {
      this.set(process.memoryUsage.rss());
    },
  });
  counter(registry, 'process_cpu_seconds_total', 'User and system time of the process', [], () => {
    const { user, system } = process.cpuUsage();
    return [[{}, (user + system) / 1e6]];
  });
}

export const startMetrics: Feature = (cse, { router }) => {
  const registry = new Registry();
  measureRequests(cse, registry);
  measureOutbox(cse, registry);
  measureProcess(registry);
  serveUsage(cse, router);
  router.get('/metrics', adminOnly(cse), async (context) => {
    context.set('Content-Type', registry.contentType);
    context.body = await registry.metrics();
  });
  return undefined;
};
