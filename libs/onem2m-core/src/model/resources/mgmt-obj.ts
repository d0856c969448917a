import { regular, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { type Attribute, attribute, declareResource, enumeration, type ResourceDeclaration } from '../schema.js';
import { text, tokens } from '../values.js';

/** A specialization of mgmtObj: what TS-0004 7.4.15 gives them all, then its own attributes. */
export function mgmtObj(root: string, long: string, mgd: number, own: Record<string, Attribute>): ResourceDeclaration {
  return declareResource({
    ty: T.mgmtObj,
    name: `Mgmt${long.charAt(0).toUpperCase()}${long.slice(1)}`,
    long,
    root,
    specialization: mgd,
    fields: {
      ...regular,
      mgd: attribute('mgmtDefinition', enumeration({ [mgd]: long }), 'M', 'NP'),
      obis: attribute('objectIDs', tokens, 'O', 'NP'),
      obps: attribute('objectPaths', tokens, 'O', 'NP'),
      dc: attribute('description', text, 'O', 'O'),
      ...own,
    },
    unsupported: [...unsupportedEverywhere, 'mgs', 'cmlk'].filter((name) => !(name in own)),
    children: [T.subscription, T.semanticDescriptor, T.action],
  });
}
