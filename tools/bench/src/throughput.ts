import { Operation } from '#core';
import { type Load, loadOf, ratesOf } from './load.js';
import { percent, subjectsOf, type Suite, whole } from './suite.js';
import { type Subject, Tenant } from './tenant.js';

const WORKLOADS = {
  create: 'Create instance, evicting, over 16 containers in turn',
  latest: 'Retrieve latest',
  discover: 'Discover 16 containers',
  forwarded: 'Retrieve latest, forwarded',
};

export const throughput: Suite = async (bench, plan) => {
  const loads = new Map<string, Load>();
  const koa = await bench.run('./empty-koa.js', []);
  loads.set('koa', { url: koa.url, requests: [{ method: 'GET', path: '/', headers: {} }] });

  const subjects = await subjectsOf(bench, plan);
  const [own, ...others] = subjects as [Subject, ...Subject[]];
  const isPeer = (index: number): boolean => index >= subjects.length - plan.peers.length;
  const tenants = await Promise.all(subjects.map((subject) => Tenant.register(subject)));
  for (const [index, tenant] of tenants.entries()) {
    const inFormat = await tenant.workloads(plan.size);
    for (const format of index === 0 ? (['json', 'xml'] as const) : (['json'] as const)) {
      for (const [name, load] of Object.entries(inFormat(format)))
        loads.set(`${index} ${format} ${name}`, { ...load, isPeer: isPeer(index) });
    }
  }
  const phone = await Tenant.register(own);
  const mn = await bench.gateway(own.url, '--store', 'mn.db');
  const light = await Tenant.register({ label: 'MN', url: mn.url, base: 'home_gateway' }, [`/in-cse/${phone.id}`]);
  const container = await light.container('light');
  await light.write(container, 'ON');
  const forwarded = { op: Operation.retrieve, to: `/mn-cse/${container}/la`, fr: phone.id };
  for (const format of ['json', 'xml'] as const) loads.set(`0 ${format} forwarded`, loadOf(own.url, forwarded, format));

  const rates = await ratesOf(loads, plan, bench.folder);
  await Promise.allSettled(tenants.map((tenant) => tenant.leave()));
  return [
    ['Requests per second', own.label, 'Of Koa', 'In XML', ...others.map(({ label }) => label)],
    ['Empty Koa route', whole(rates.get('koa'))],
    ...Object.entries(WORKLOADS).map(([name, title]) => {
      const [json = NaN, xml] = [rates.get(`0 json ${name}`), rates.get(`0 xml ${name}`)];
      const beside = others.map((_, index) => {
        const rate = rates.get(`${index + 1} json ${name}`);
        if (Number.isNaN(rate)) return 'failed';
        return rate === undefined ? '' : `${whole(rate)} (1/${(json / rate).toFixed(1)})`;
      });
      return [title, whole(json), percent(json, rates.get('koa')), `${whole(xml)} (${percent(xml, json)})`, ...beside];
    }),
  ];
};
