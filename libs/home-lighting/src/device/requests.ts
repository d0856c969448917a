/** Requests on flexContainers whose class is known only at run time. */
import { isDeepStrictEqual } from 'node:util';
import type { Application } from 'onem2m-kit/ae';
import { type Content, Operation, type RequestPrimitive, ResourceType, standardModel } from '#core';
import { Name } from '../names.js';
import type { DataPoints } from './description.js';
import type { StoredModule } from './module-state.js';
import type { StoredFlex } from './stored-tree.js';

export async function send(
  ae: Application,
  op: RequestPrimitive['op'],
  to: string,
  pc?: Content,
): Promise<StoredModule> {
  const answer = await ae.request({ op, to, pc, ty: op === Operation.create ? ResourceType.flexContainer : undefined });
  return Object.values(answer.pc ?? {})[0] as StoredModule;
}

/**
 * Creates a flexContainer under the gateway's policy, or puts right the one that was found. `Application.ensure` would
 * have the SDK read it at every check.
 */
export async function ensure(
  ae: Application,
  root: string,
  parent: string,
  rn: string,
  found: StoredFlex | undefined,
  wanted: Content,
  initial: DataPoints = {},
): Promise<StoredFlex & { readonly isNew: boolean }> {
  const address = `${parent}/${rn}`;
  if (found?.root === root) {
    const differing = Object.entries(wanted).filter(
      ([name, value]) => !isDeepStrictEqual(value ?? undefined, found.attributes[name]),
    );
    if (differing.length > 0) await send(ae, Operation.update, address, { [root]: Object.fromEntries(differing) });
    return { ...found, isNew: false };
  }
  if (found) await ae.delete(address);
  const cnd = standardModel.resource(root)?.specialization;
  const body = { rn, cnd, acpi: [`${ae.cse.rn}/${Name.policy}`], ...wanted, ...initial };
  return {
    root,
    attributes: await send(ae, Operation.create, parent, { [root]: body }),
    children: new Map(),
    isNew: true,
  };
}
