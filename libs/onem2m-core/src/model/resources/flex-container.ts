import { announceable } from '../announced.js';
import { cr, loc, nl, or, regular, st, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { assigned, type Attribute, attribute, declareResource, type ResourceDeclaration } from '../schema.js';
import { nonNegative, textThat, token } from '../values.js';

const common = declareResource({
  ty: T.flexContainer,
  name: 'FlexContainer',
  long: 'flexContainer',
  root: 'm2m:fcnt',
  fields: {
    ...regular,
    loc,
    st,
    cr,
    cnd: attribute('containerDefinition', token, 'M', 'NP'),
    or,
    cs: assigned('contentSize', nonNegative),
    nl,
  },
  // Release 4 lets a flexContainer keep a history of instances.
  unsupported: [...unsupportedEverywhere, 'fcied', 'mni', 'mbs', 'mia', 'cni', 'cbs'],
  children: [T.container, T.subscription, T.semanticDescriptor, T.action, T.flexContainer, T.timeSeries],
});

/** What every specialization has (TS-0004 7.4.37), and all that is known of one that is not loaded. */
export const anyFlexContainer = announceable(common);

/** Devices spell the standard's definitions in either case. */
export function isSameDefinition(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase();
}

/** Without a `cnd` of its own, a specialization takes any. */
export function flexContainer(
  { root, long, cnd, namespace }: { root: string; long: string; cnd?: string; namespace?: string },
  custom: Record<string, Attribute> = {},
): ResourceDeclaration {
  const prefix = root.startsWith('m2m:') ? '' : root.slice(0, root.indexOf(':'));
  const definition = cnd === undefined ? token : textThat((value) => isSameDefinition(value, cnd), `"${cnd}"`);
  return {
    ...anyFlexContainer,
    name: [prefix, long].map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join(''),
    long,
    root,
    namespace,
    specialization: cnd,
    fields: { ...anyFlexContainer.fields, cnd: attribute('containerDefinition', definition, 'M', 'NP'), ...custom },
  };
}
