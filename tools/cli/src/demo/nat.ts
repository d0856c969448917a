/** `--behind-nat`: the MN-CSE polls the cloud, which may connect to nothing, as if a router stood in the way. */
import type { Plan } from './plan.js';

const EVERYWHERE = ['0.0.0.0/0', '::/0'];

export function behindNat(plan: Plan): Plan {
  return plan.map((each) => {
    if (each.role === 'mn-cse') return { ...each, flags: { ...each.flags, behindNat: true } };
    if (each.role !== 'in-cse') return each;
    return { ...each, flags: { ...each.flags, allowTarget: undefined, denyTarget: EVERYWHERE } };
  });
}
