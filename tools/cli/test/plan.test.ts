import { expect, test } from 'vitest';
import { readSettings } from '#runtime';
import { planHome } from '../src/demo/plan.js';
import { demoSettings } from '../src/demo/settings.js';

const plan = (...args: string[]) =>
  planHome(readSettings({ name: 'demo', description: '', settings: demoSettings }, args, {}));

test('lights alternate between the two templates, each on its own port', () => {
  expect(plan('--lights', '3').map(({ label, command, flags }) => [label, command, flags.port])).toEqual([
    ['in-cse', 'in-cse', 8080],
    ['mn-cse', 'mn-cse', 8081],
    ['gateway_ae', 'gateway-ae', undefined],
    ['light_ae1', 'light-ae1', 9091],
    ['light_ae2', 'light-ae2', 9092],
    ['light_ae3', 'light-ae1', 9093],
    ['smartphone_ae', 'smartphone-ae', 3000],
  ]);
});

test('--format goes to the four applications, and without it each keeps its own', () => {
  const withFormat = (...args: string[]) => plan(...args).flatMap(({ role, flags }) => (flags.format ? [role] : []));
  expect(withFormat('--format', 'xml')).toEqual(['gateway', 'light', 'light', 'phone']);
  expect(withFormat()).toEqual([]);
});

test.each([
  ['0.0.0.0', 'http://127.0.0.1:8090'],
  ['::1', 'http://[::1]:8090'],
])('with --host %s the phone dials %s', (host, cse) => {
  expect(plan('--host', host, '--port-offset', '10').at(-1)?.flags).toMatchObject({ host, cse, port: 3010 });
});
