/** What the CSE holds of an AE's devices, read in two requests however many they are. */
import type { Application } from 'onem2m-kit/ae';
import { type Content, ContentStatus, isRecord, Operation, ResourceType, ResultContent } from '#core';
import type { StoredModule } from './module-state.js';

/** The name of the subscription on each module that takes commands. */
export const COMMANDS = 'commands';

export interface StoredFlex {
  readonly root: string;
  readonly attributes: StoredModule;
  /** By name. */
  readonly children: Map<string, StoredFlex>;
}

export interface StoredTree {
  readonly devices: Map<string, StoredFlex>;
  /** The addresses of the modules that have their subscription. */
  readonly subscribed: ReadonlySet<string>;
}

/** A later page repeats the parents of its resources. */
function collect(parent: Content, into: Map<string, StoredFlex>): void {
  for (const [root, children] of Object.entries(parent)) {
    if (!root.includes(':')) continue;
    for (const child of [children].flat().filter(isRecord)) {
      const name = String(child.rn);
      const found = into.get(name) ?? { root, attributes: child as StoredModule, children: new Map() };
      into.set(name, found);
      collect(child, found.children);
    }
  }
}

export async function readTree(ae: Application): Promise<StoredTree> {
  const devices = new Map<string, StoredFlex>();
  for (let ofst: number | undefined; ;) {
    const fc = { ty: [ResourceType.flexContainer], lvl: 2, ofst };
    const page = await ae.request({
      op: Operation.retrieve,
      to: ae.address,
      rcn: ResultContent.attributesAndChildren,
      fc,
    });
    const own = page.pc?.['m2m:ae'];
    if (isRecord(own)) collect(own, devices);
    if (page.cnst !== ContentStatus.partial || (page.cnot ?? 0) <= (ofst ?? 0)) break;
    ofst = page.cnot;
  }
  const named = [{ nm: 'rn', val: COMMANDS }];
  const subscriptions = await ae.discover(ae.address, { ty: [ResourceType.subscription], atr: named, lvl: 3 });
  return { devices, subscribed: new Set(subscriptions.map((address) => address.slice(0, -COMMANDS.length - 1))) };
}
