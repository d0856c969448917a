import { call } from './call.js';
import type { Plan, PlannedProcess } from './plan.js';

/** What the demo reads of the phone's `GET /api/homes`. */
interface PhoneView {
  readonly homes: readonly {
    readonly reachable: boolean;
    readonly lights: readonly { readonly name: string; readonly grouped: boolean }[];
  }[];
}

async function read<T>(planned: PlannedProcess | undefined, path: string): Promise<T | undefined> {
  if (!planned?.url) return undefined;
  try {
    const response = await call(planned, path, { signal: AbortSignal.timeout(10_000) });
    return response.ok ? ((await response.json()) as T) : undefined;
  } catch {
    return undefined;
  }
}

export interface Readiness {
  /** The lights that a switch on the phone would not reach yet. */
  readonly waitingFor: readonly string[];
  /** Lights that the phone shows although the plan has none of that name. */
  readonly absent: readonly string[];
}

/** A light is reached once it has subscribed, and the phone finds it in the group. */
export async function checkReadiness(plan: Plan): Promise<Readiness> {
  const lights = plan.filter(({ role }) => role === 'light');
  const names = lights.map(({ label }) => label);
  const health = await Promise.all(lights.map((light) => read<{ ready?: boolean }>(light, '/health')));
  const unsubscribed = names.filter((_, index) => !health[index]?.ready);
  if (unsubscribed.length > 0) return { waitingFor: unsubscribed, absent: [] };

  const phone = plan.find(({ role }) => role === 'phone');
  const view = await read<PhoneView>(phone, '/api/homes');
  const shown = view?.homes.flatMap((home) => (home.reachable ? home.lights : [])) ?? [];
  return {
    waitingFor: names.filter((name) => !shown.some((light) => light.name === name && light.grouped)),
    absent: shown.map(({ name }) => name).filter((name) => !names.includes(name)),
  };
}
