import { badRequest, quote } from '#core';
import type { WriteContext } from '../tree/context.js';
import { authorityOver, grantOf } from './authority.js';
import { type Consultation, consultationAt } from './granted.js';
import { holdLinkedNames } from './named-links.js';
import { needsNoPolicy } from './originators.js';

const MOST_LINKS = 4;

async function mayUpdate(context: WriteContext, consultation: Consultation): Promise<boolean> {
  return (
    needsNoPolicy(context) ||
    (await grantOf(context, await authorityOver(context, consultation), 'update', consultation)) === 'whole'
  );
}

/** A link makes the CSE call the consultation's server and store grants below it, so it takes the right to update that. */
export async function checkConsultationLinks(context: WriteContext, links: readonly string[]): Promise<void> {
  if (links.length > MOST_LINKS) throw badRequest(`daci may name ${MOST_LINKS} consultations, not ${links.length}`);
  for (const link of links) {
    const consultation = await consultationAt(context, link);
    if (consultation && (await mayUpdate(context, consultation))) continue;
    const wanted = `dynamicAuthorizationConsultation on this CSE that ${context.request.fr} may update`;
    throw badRequest(`daci names ${quote(link)}, which is no ${wanted}; create that first`);
  }
  await holdLinkedNames(context, links);
}
