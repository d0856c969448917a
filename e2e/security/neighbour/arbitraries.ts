// Valid values, resources and parameters, drawn from the model alone: a new type or parameter needs no change here.
import fc from 'fast-check';
import { type Field, requestPrimitive, type ResourceDeclaration, standardModel, type ValueType } from '#core';

/** Texts of the model's formats. A field takes those that pass its test. */
const FORMATS = ['29990101T000000', 'PT1H', 'text/plain:0', 'application/json', '0 0 0 1 1 * 2999', '1'.repeat(10)];

export interface Vocabulary {
  /** Addresses, IDs, URLs and names, for any text. */
  texts: string[];
  /** By short name, for a field where few texts make sense. */
  hints: Record<string, unknown[]>;
}

export const oneOf = <T>(values: readonly T[]) => fc.constantFrom(...values);

const sometimes = <T>(percent: number, arbitrary: fc.Arbitrary<T>) =>
  fc.oneof({ weight: 100 - percent, arbitrary: fc.constant(undefined) }, { weight: percent, arbitrary });

const isPresent = ([, value]: [string, unknown]) => value !== undefined;

/** Each field is there in so many percent of the values. */
function fieldsOf<F extends Field>(
  fields: Readonly<Record<string, F>>,
  words: Vocabulary,
  percentOf: (field: F, name: string) => number,
): fc.Arbitrary<Record<string, any>> {
  const drawn = Object.entries(fields).flatMap(([name, field]) => {
    const percent = percentOf(field, name);
    if (percent === 0) return [];
    const hints = words.hints[name];
    const value = hints ? oneOf(hints) : valueOf(field.type, words);
    return [[name, percent === 100 ? value : sometimes(percent, value)] as const];
  });
  return fc.record(Object.fromEntries(drawn)).map((all) => Object.fromEntries(Object.entries(all).filter(isPresent)));
}

function valueOf(type: ValueType, words: Vocabulary): fc.Arbitrary<unknown> {
  switch (type.kind) {
    case 'string': {
      const fitting = [...words.texts, ...FORMATS].filter((text) => type.test?.(text) ?? true);
      // An enumeration of texts quotes its values.
      const quoted = [...(type.expected ?? '').matchAll(/"([^"]+)"/g)].map(([, text]) => text!);
      return oneOf(fitting.length > 0 ? fitting : [...quoted, '1'.repeat(20)]);
    }
    case 'integer':
    case 'number': {
      if ('values' in type && type.values) return oneOf(Object.keys(type.values).map(Number));
      const min = type.min ?? 0;
      return fc.integer({ min: Math.ceil(min), max: Math.floor(type.max ?? min + 30) });
    }
    case 'boolean':
      return fc.boolean();
    case 'list':
    case 'repeated': {
      const minLength = Math.max(type.kind === 'list' ? type.min : 0, 1);
      return fc.array(valueOf(type.of, words), { minLength, maxLength: minLength + 1 });
    }
    case 'struct': {
      const share = Math.min(Math.ceil(150 / Object.keys(type.fields).length), 80);
      return fieldsOf(type.fields, words, ({ required }) => (required ? 100 : share));
    }
    case 'content':
      return oneOf(words.texts).map((con) => ({ 'm2m:cin': { con } }));
    default:
      return oneOf(words.texts);
  }
}

/** The body of a create or an update. `percent` is how often each optional attribute comes. */
export function bodyOf(
  declaration: ResourceDeclaration,
  verb: 'create' | 'update',
  words: Vocabulary,
  percent: number,
) {
  const { root, fields, specialization } = declaration;
  const own = specialization === undefined ? {} : { cnd: [specialization], mgd: [specialization] };
  const likely = (name: string) => (name === 'srv' ? 100 : name === 'rn' ? 70 : percent);
  return fieldsOf(fields, { ...words, hints: { ...words.hints, ...own } }, (field, name) =>
    field[verb] === 'NP' ? 0 : field[verb] === 'M' ? 100 : likely(name),
  ).map((attributes) => ({ [root]: attributes }));
}

/** One declaration of each type, so that the many specializations do not crowd out the rest. */
export function oneOfEachType(seed: number): ResourceDeclaration[] {
  return standardModel.types.map((ty) => fc.sample(oneOf(standardModel.ofType(ty)), { seed, numRuns: 1 })[0]!);
}

export function notificationOf(words: Vocabulary) {
  return valueOf(standardModel.root('m2m:sgn')!, words).map((sgn) => ({ 'm2m:sgn': sgn }));
}

const CHOSEN_BY_THE_SENDER = ['op', 'to', 'fr', 'rqi', 'ty', 'pc'];
export const PARAMETERS = Object.keys(requestPrimitive.fields).filter((name) => !CHOSEN_BY_THE_SENDER.includes(name));

export function parametersOf(words: Vocabulary, percent: number) {
  return fieldsOf(requestPrimitive.fields, words, (_, name) =>
    PARAMETERS.includes(name) ? (name === 'rvi' ? 70 : percent) : 0,
  );
}
