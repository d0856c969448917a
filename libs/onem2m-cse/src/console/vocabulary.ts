import type { PackedVocabulary } from '#console';
import { type Attribute, messages, type Model, Status } from '#core';

/** What a page needs to name things, and to build forms for the types of this CSE. */
export function vocabularyOf(model: Model): PackedVocabulary {
  const statuses = Object.fromEntries(Object.entries(Status).map(([name, rsc]) => [rsc, name]));
  const fields: [string, Attribute][] = [];
  const places = new Map<string, number>();
  const placeOf = (field: [string, Attribute]): number => {
    const text = JSON.stringify(field);
    const place = places.get(text) ?? fields.push(field) - 1;
    places.set(text, place);
    return place;
  };
  const resources = model.resources.map((each) => ({ ...each, fields: Object.entries(each.fields).map(placeOf) }));
  return { fields, resources, messages, statuses };
}
