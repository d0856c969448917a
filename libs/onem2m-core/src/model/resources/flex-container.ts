import { announceable } from '../announced.js';
import { cr, loc, nl, or, regular, st, universal, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import {
  assigned,
  type Attribute,
  attribute,
  declareResource,
  type ResourceDeclaration,
  withLazyFields,
} from '../schema.js';
import { boolean, nonNegative, positive, text, textThat, timestamp, token } from '../values.js';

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
    // From Release 4.
    fcied: attribute('flexContainerInstanceEnabled', boolean, 'O', 'O'),
    mni: attribute('maxNrOfInstances', positive, 'O', 'O'),
    mia: attribute('maxInstanceAge', positive, 'O', 'O'),
    mbs: attribute('maxByteSize', positive, 'O', 'O'),
    cni: attribute('currentNrOfInstances', nonNegative, 'NP', 'NP'),
    cbs: attribute('currentByteSize', nonNegative, 'NP', 'NP'),
  },
  unsupported: unsupportedEverywhere,
  children: [
    T.container,
    T.subscription,
    T.semanticDescriptor,
    T.action,
    T.flexContainer,
    T.flexContainerInstance,
    T.timeSeries,
  ],
});

function readOnly(fields: Readonly<Record<string, Attribute>>): Record<string, Attribute> {
  return Object.fromEntries(
    Object.entries(fields).map(([name, field]) => [name, { ...field, create: 'NP', update: 'NP' }]),
  );
}

/** What every instance has. On the wire it goes by its flexContainer's root, with that one's custom attributes. */
export const flexContainerInstance = declareResource({
  ty: T.flexContainerInstance,
  name: 'FlexContainerInstance',
  long: 'flexContainerInstance',
  root: 'm2m:fci',
  creatable: false,
  fields: readOnly({
    ...universal,
    et: assigned('expirationTime', timestamp),
    loc,
    st,
    cs: assigned('contentSize', nonNegative),
    org: assigned('originator', text),
  }),
  unsupported: [],
  children: [],
});

export function instanceDeclarationOf({ root, fields }: ResourceDeclaration): ResourceDeclaration {
  const custom = Object.entries(fields).filter(([name]) => !(name in anyFlexContainer.fields));
  return {
    ...flexContainerInstance,
    root,
    fields: { ...flexContainerInstance.fields, ...readOnly(Object.fromEntries(custom)) },
  };
}

/** What every specialization has (TS-0004 7.4.37), and all that is known of one that is not loaded. */
export const anyFlexContainer = announceable(common);

/** Devices spell the standard's definitions in either case. */
export function isSameDefinition(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase();
}

/** Without a `cnd` of its own, a specialization takes any. */
export function flexContainer(
  { root, long, cnd, namespace }: { root: string; long: string; cnd?: string; namespace?: string },
  custom: Record<string, Attribute> | (() => Record<string, Attribute>) = {},
): ResourceDeclaration {
  const prefix = root.startsWith('m2m:') ? '' : root.slice(0, root.indexOf(':'));
  const definition = cnd === undefined ? token : textThat((value) => isSameDefinition(value, cnd), `"${cnd}"`);
  const name = [prefix, long].map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  return withLazyFields({ ...anyFlexContainer, name, long, root, namespace, specialization: cnd }, () => ({
    ...anyFlexContainer.fields,
    cnd: attribute('containerDefinition', definition, 'M', 'NP'),
    ...(typeof custom === 'function' ? custom() : custom),
  }));
}
