/** What a CSE has before its first request: the CSEBase and the default policy. */
import { isDeepStrictEqual } from 'node:util';
import { type AccessControlPolicy, type CseBase, END_OF_TIME, formatTimestamp, Permission, ResourceType } from '#core';
import { StartupError } from '#runtime';
import type { StoredResource, Transaction } from '#store';
import { REGISTERED } from './access/originators.js';
import { DEFAULT_POLICY } from './access/policies.js';
import type { Cse } from './cse.js';
import { uniqueId } from './tree/ids.js';
import { RELEASES } from './tree/request.js';

async function plant(cse: Cse, store: Transaction): Promise<void> {
  const time = formatTimestamp(cse.clock.now());
  const acor = [REGISTERED, ...cse.settings.installer];
  // The registrar's AEs include other homes' phones, which could otherwise plant gateway_acp in a new store.
  const creators = cse.registrarId && cse.settings.credentials ? [`${cse.cseId}/*`, ...cse.settings.installer] : acor;
  const policy: AccessControlPolicy = {
    ...{ rn: DEFAULT_POLICY, ty: ResourceType.accessControlPolicy, ri: uniqueId('acp-'), pi: cse.baseId },
    ...{ ct: time, lt: time, et: END_OF_TIME },
    pv: {
      acr: [
        { acor, acop: Permission.retrieve | Permission.discover },
        {
          acor: creators,
          acop: Permission.create,
          acod: [
            {
              ty: ResourceType.cseBase,
              chty: [ResourceType.accessControlPolicy, ResourceType.notificationTargetPolicy],
            },
          ],
        },
      ],
    },
    pvs: {
      acr: [
        { acor: [cse.cseId], acop: Permission.all },
        { acor, acop: Permission.retrieve },
      ],
    },
  };
  const base: CseBase = {
    ...{ rn: cse.cseName, ty: ResourceType.cseBase, ri: cse.baseId, pi: '', ct: time, lt: time },
    ...{ acpi: [`${cse.cseId}/${policy.ri}`], csi: cse.cseId, srt: [], poa: [] },
  };
  await store.insert({ root: 'm2m:cb', path: '', owner: cse.cseId, attributes: base });
  await store.insert({ root: 'm2m:acp', path: DEFAULT_POLICY, owner: cse.cseId, attributes: policy });
}

/** Fills an empty store, and refuses one that belongs to another CSE. */
export function bootstrap(cse: Cse): Promise<void> {
  return cse.store.transact(async (store) => {
    const base = (await store.at('')) as StoredResource<CseBase> | undefined;
    if (!base) return plant(cse, store);
    const { csi, rn } = base.attributes;
    if (csi !== cse.cseId || rn !== cse.cseName) {
      throw new StartupError(
        `the store belongs to another CSE; start with --cse-id ${csi} --cse-name ${rn}, or choose another --store`,
      );
    }
  });
}

/** Brings the CSEBase up to date with this release and this run's addresses. */
export function describeCse(cse: Cse, poa: readonly string[]): Promise<void> {
  return cse.store.transact(async (store) => {
    const base = (await store.at('')) as StoredResource<CseBase>;
    const attributes = {
      ...base.attributes,
      cst: cse.registrarId ? 2 : 1,
      srt: cse.model.types,
      poa: [...poa],
      srv: RELEASES,
    };
    if (isDeepStrictEqual(attributes, base.attributes)) return;
    await store.replace({ ...base, attributes: { ...attributes, lt: formatTimestamp(cse.clock.now()) } });
  });
}
