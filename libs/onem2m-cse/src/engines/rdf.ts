import { badRequest, notImplemented, type SemanticDescriptor } from '#core';
import type { RdfDocument } from './jobs.js';

/** By `dcrp`. */
const MEDIA_TYPES: Readonly<Record<number, string>> = {
  4: 'application/rdf+xml',
  5: 'text/turtle',
  7: 'application/ld+json',
};
const IRI = 1;

export function documentOf({ dcrp, dsp }: SemanticDescriptor): RdfDocument {
  if (dcrp === IRI)
    throw badRequest('dcrp 1 (IRI) is not for a descriptor; use 4 (RDF/XML), 5 (Turtle) or 7 (JSON-LD)');
  const mediaType = MEDIA_TYPES[dcrp];
  if (!mediaType) throw notImplemented(`dcrp ${dcrp}, unlike 4 (RDF/XML), 5 (Turtle) and 7 (JSON-LD),`);
  return { mediaType, base64: dsp };
}
