import { call } from './call.js';
import type { Plan, PlannedProcess, Role } from './plan.js';

/** What the demo reads of the phone's `GET /api/homes`. */
interface PhoneView {
  readonly homes: readonly {
    readonly reachable: boolean;
    readonly lights: readonly { readonly name: string; readonly grouped: boolean }[];
    readonly devices: readonly { readonly isSimulated: boolean; readonly online: boolean }[];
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
  /** The lights, or the simulator, that a switch on the phone would not reach yet. */
  readonly waitingFor: readonly string[];
  /** Lights that the phone shows although the plan has none of that name. */
  readonly absent: readonly string[];
}

/** A light is reached once it has subscribed, and the phone finds it in the group. */
export async function checkReadiness(plan: Plan): Promise<Readiness> {
  const labelsOf = (wanted: Role): string[] => plan.filter(({ role }) => role === wanted).map(({ label }) => label);
  const names = labelsOf('light');
  const devices = plan.filter(({ role }) => role === 'light' || role === 'simulator');
  const health = await Promise.all(devices.map((each) => read<{ ready?: boolean }>(each, '/health')));
  const unsubscribed = devices.filter((_, index) => !health[index]?.ready).map(({ label }) => label);
  if (unsubscribed.length > 0) return { waitingFor: unsubscribed, absent: [] };

  const phone = plan.find(({ role }) => role === 'phone');
  const view = await read<PhoneView>(phone, '/api/homes');
  const shown = view?.homes.flatMap((home) => (home.reachable ? home.lights : [])) ?? [];
  const showsHouse = view?.homes.some((home) => home.devices.some(({ isSimulated, online }) => isSimulated && online));
  return {
    waitingFor: [
      ...names.filter((name) => !shown.some((light) => light.name === name && light.grouped)),
      ...(showsHouse ? [] : labelsOf('simulator')),
    ],
    absent: shown.map(({ name }) => name).filter((name) => !names.includes(name)),
  };
}
