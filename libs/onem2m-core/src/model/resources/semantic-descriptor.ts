import { cr, or, regular, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { attribute, declareResource, enumeration, list } from '../schema.js';
import { boolean, text, textThat, token } from '../values.js';

const format = enumeration({
  1: 'IRI',
  2: 'OWL functional style',
  3: 'OWL/XML',
  4: 'RDF/XML',
  5: 'Turtle',
  6: 'Manchester',
  7: 'JSON-LD',
});

const base64 = textThat((value) => {
  const digits = value.replace(/\s/g, '');
  return digits.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(digits);
}, 'base64 text');

/** TS-0004 7.4.34 */
export const semanticDescriptor = declareResource({
  ty: T.semanticDescriptor,
  name: 'SemanticDescriptor',
  long: 'semanticDescriptor',
  root: 'm2m:smd',
  fields: {
    ...regular,
    cr,
    dcrp: attribute('descriptorRepresentation', format, 'M', 'O'),
    soe: attribute('semanticOpExec', text, 'NP', 'O'),
    dsp: attribute('descriptor', base64, 'M', 'O'),
    or,
    rels: attribute('relatedSemantics', list(token, 1), 'O', 'O'),
    svd: attribute('semanticValidated', boolean, 'NP', 'NP'),
    vlde: attribute('validationEnable', boolean, 'O', 'O'),
  },
  unsupported: unsupportedEverywhere,
  children: [T.subscription],
});
