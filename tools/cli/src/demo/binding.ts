/** `--binding`: the same home over MQTT, WebSocket or CoAP. Only URLs and ports change. */
import { StartupError } from '#runtime';
import type { Plan, PlannedProcess } from './plan.js';

export const DEMO_BINDINGS = ['http', 'mqtt', 'ws', 'coap', 'mixed'] as const;
export type DemoBinding = (typeof DEMO_BINDINGS)[number];
type Binding = Exclude<DemoBinding, 'mixed'>;

/** From a CSE's HTTP port to its broker's: 8083 and 8084. CoAP has the HTTP port's number, on UDP. */
const BROKER_STEP = 3;
const MIXED_LIGHTS = ['mqtt', 'coap', 'ws', 'http'] as const;

function mixed(plan: Plan, each: PlannedProcess): Binding {
  if (each.role !== 'light') return each.role === 'gateway' ? 'http' : 'ws';
  return MIXED_LIGHTS[plan.filter(({ role }) => role === 'light').indexOf(each) % MIXED_LIGHTS.length] ?? 'http';
}

function urlOf(cse: PlannedProcess, binding: Binding): string {
  const { protocol, hostname } = new URL(cse.url ?? '');
  const secure = protocol === 'https:' ? 's' : '';
  const port = Number(cse.flags.port);
  if (binding === 'mqtt') return `mqtt${secure}://${hostname}:${port + BROKER_STEP}/${cse.role}`;
  if (binding === 'coap' && secure)
    throw new StartupError('CoAP has no DTLS here, so a home with credentials takes --binding http, mqtt or ws');
  return `${binding}${secure}://${hostname}:${port}`;
}

export function withBinding(plan: Plan, wanted: DemoBinding): Plan {
  if (wanted === 'http') return plan;
  const links = plan.flatMap((client) => {
    const flag = client.role === 'mn-cse' ? 'registrar' : 'cse';
    const cse = plan.find(
      ({ role }) => role === (client.role === 'mn-cse' || client.role === 'phone' ? 'in-cse' : 'mn-cse'),
    );
    const binding = wanted === 'mixed' ? mixed(plan, client) : wanted;
    // Polling is HTTP's way through NAT, so that hop keeps it.
    return cse && client.role !== 'in-cse' && !client.flags.behindNat ? [{ client, flag, cse, binding }] : [];
  });
  return plan.map((each) => {
    const serves = (binding: Binding): boolean => links.some((link) => link.cse === each && link.binding === binding);
    const own = links.find(({ client }) => client === each);
    const port = Number(each.flags.port);
    const flags = {
      ...each.flags,
      ...(serves('mqtt') && { mqttPort: port + BROKER_STEP }),
      ...(serves('coap') && { coapPort: port }),
      ...(own && { [own.flag]: urlOf(own.cse, own.binding) }),
    };
    return { ...each, flags };
  });
}
