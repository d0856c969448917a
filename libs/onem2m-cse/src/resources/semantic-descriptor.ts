/** RDF about its parent, which semantic discovery and queries read (TS-0004 7.4.34). */
import {
  badRequest,
  type Content,
  isHostedBy,
  notImplemented,
  parseAddress,
  quote,
  ResourceType,
  type SemanticDescriptor,
} from '#core';
import { mayRetrieve } from '../actions/criteria.js';
import { compute } from '../engines/compute.js';
import { documentOf } from '../engines/rdf.js';
import type { Behaviour, Draft } from '../tree/behaviour.js';
import { type Context, outside } from '../tree/context.js';
import { digest } from '../tree/queue-index.js';
import { lookUp } from '../tree/resolve.js';
import { attributeOf } from './back-links.js';

const MOST_RELATED = 32;

async function checkRelated(context: Context, rels: readonly string[] = []): Promise<void> {
  if (rels.length > MOST_RELATED) throw badRequest(`rels may have ${MOST_RELATED} entries`);
  for (const address of rels) {
    if (!isHostedBy(parseAddress(address), context.cse)) throw notImplemented('an entry of rels on another CSE');
    const related = await lookUp(context, address);
    if (related?.attributes.ty === ResourceType.semanticDescriptor && (await mayRetrieve(context, related))) continue;
    throw badRequest(`rels holds ${quote(address)}; use a semanticDescriptor that ${context.request.fr} may retrieve`);
  }
}

async function settle(context: Context, { attributes }: Draft<SemanticDescriptor>, changes: Content): Promise<void> {
  const { soe: update, vlde } = attributes;
  delete attributes.soe;
  if (update !== undefined && 'dsp' in changes) throw badRequest('an update takes soe or dsp, not both');
  const document = documentOf(attributes);
  if ('rels' in changes || vlde) await checkRelated(context, attributes.rels);
  if (vlde && (attributes.or ?? attributeOf(await context.store.get(attributes.pi), 'or')) !== undefined)
    throw notImplemented('vlde with an ontology (or), which would have to be fetched,');
  // Without an ontology, validation is of the syntax and the links.
  if (vlde !== undefined || attributes.svd) attributes.svd = vlde === true;
  if (update === undefined && !('dsp' in changes) && !('dcrp' in changes)) return;
  const edit = (): Promise<string> => compute(context, () => ({ kind: 'edit', document, update }) as const);
  attributes.dsp = outside(context, `descriptor ${digest(document.mediaType + document.base64)}`, edit);
}

export const semanticDescriptor: Behaviour<SemanticDescriptor> = {
  beforeCreate: (context, draft) => settle(context, draft, draft.attributes),
  beforeUpdate: settle,
};
