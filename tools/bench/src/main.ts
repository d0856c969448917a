// `npm run bench`: prints each suite's results as a Markdown table.
import { availableParallelism, cpus } from 'node:os';
import { messageOf } from '#core';
import { readSettings, setting } from '#runtime';
import { bindings } from './bindings.js';
import { unwatchedConsole } from './console.js';
import { history } from './history.js';
import { homes } from './homes.js';
import { longestWait } from './longest-wait.js';
import { idle } from './idle.js';
import { notifications } from './notifications.js';
import { phoneToLamp } from './phone-to-lamp.js';
import { Bench } from './processes.js';
import { scale } from './scale.js';
import { scaleOut } from './scale-out.js';
import type { Suite } from './suite.js';
import type { Subject } from './tenant.js';
import { throughput } from './throughput.js';
import { uplink } from './uplink.js';

const SUITES = new Map<string, Suite>(
  Object.entries({
    throughput,
    console: unwatchedConsole,
    notifications,
    phone: phoneToLamp,
    bindings,
    scale,
    idle,
    uplink,
    homes,
    history,
    wait: longestWait,
    'scale-out': scaleOut,
  }),
);
const names = [...SUITES.keys()];

const settings = {
  only: setting.many(
    setting.text('SUITE', 'Run only these', undefined, {
      test: (name) => SUITES.has(name),
      expected: names.join(', '),
    }),
  ),
  peer: setting.many(setting.url("Another CSE to measure, with its CSEBase's name: http://127.0.0.1:7599/Mobius")),
  postgres: setting.text('URL', 'A PostgreSQL database to measure this CSE on as well'),
  seconds: setting.integer('The length of one measurement', 4, { min: 1 }),
  rounds: setting.integer('How often to measure each rate; the median counts', 3, { min: 1 }),
  idleSeconds: setting.integer('How long the suites idle, uplink and homes watch idle homes', 180, { min: 1 }),
  size: setting.integer('How much data and how many homes and requests the suites use', 100, {
    min: 1,
    placeholder: 'PERCENT',
  }),
};

function peerAt(url: string): Subject {
  const [, root = '', base = ''] = /^(\w+:\/\/.+)\/([^/]+)\/?$/.exec(url) ?? [];
  if (!base) throw new Error(`--peer ${url} must end in the name of the CSEBase`);
  return { label: base, url: root, base };
}

try {
  const { only, peer, size, ...rest } = readSettings({ name: 'bench', description: 'Measures the CSE', settings });
  const plan = { ...rest, peers: peer.map(peerAt), size: size / 100 };
  console.log(`Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
  for (const [name, suite] of SUITES) {
    if (only.length > 0 && !only.includes(name)) continue;
    const [heading = [], ...rows] = await Bench.with((bench) => suite(bench, plan));
    const lines = [heading, heading.map(() => '---'), ...rows].map(
      (cells) => `| ${heading.map((_, column) => cells[column] ?? '').join(' | ')} |`,
    );
    console.log(`\n${lines.join('\n')}`);
  }
} catch (error) {
  console.error(`bench: ${messageOf(error)}`);
  process.exitCode = 1;
}
