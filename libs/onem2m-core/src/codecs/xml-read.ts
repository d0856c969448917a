import { fromText } from '../model/from-text.js';
import { childReferences } from '../model/messages.js';
import type { Model } from '../model/model.js';
import { fieldOf, type Struct, type ValueType } from '../model/schema.js';
import type { Content } from '../primitives.js';
import { badRequest } from '../status.js';
import type { XmlElement } from './xml-parse.js';

interface Reading {
  readonly model: Model;
  readonly request: boolean;
}

/** Collects members in a Map, so that no name from the wire can reach a prototype. */
class Members extends Map<string, unknown> {
  append(name: string, value: unknown): void {
    const items = this.get(name);
    if (Array.isArray(items)) items.push(value);
    else this.set(name, [value]);
  }
}

function isEmpty(element: XmlElement): boolean {
  return element.text === '' && element.children.length === 0 && element.attributes.length === 0;
}

/** An element that the model does not know: kept as it is, for validation to name or a forwarder to pass on. */
function readUnknown(element: XmlElement): unknown {
  if (element.children.length === 0 && element.attributes.length === 0) return element.text;
  const groups = new Members();
  for (const child of element.children) groups.append(child.name, readUnknown(child));
  const members = [...groups].map(([name, items]) => {
    const values = items as unknown[];
    return [name, values.length === 1 ? values[0] : values] as const;
  });
  return Object.fromEntries<unknown>([...element.attributes, ...members]);
}

function readStruct(type: Struct, element: XmlElement, reading: Reading): Content {
  const isResource = 'root' in type;
  const members = new Members();
  for (const [name, text] of element.attributes) {
    const field = fieldOf(type, name);
    members.set(name, field ? fromText(field.type, text) : text);
  }
  if (element.text.trim() !== '') {
    if (type.fields.val?.xml !== 'text') throw badRequest(`<${element.name}> must hold elements, not text`);
    members.set('val', element.text.trim());
  }
  for (const child of element.children) {
    // By local name too: a default namespace puts every element of the document in it.
    const name = fieldOf(type, child.local) ? child.local : child.name;
    const field = fieldOf(type, name)?.type ?? (isResource && name === 'ch' ? childReferences : undefined);
    const nested = field ? undefined : reading.model.resourceLike(name);
    if (field?.kind === 'repeated') members.append(name, readValue(field.of, child, reading));
    else if (nested && isResource) members.append(name, readStruct(nested, child, reading));
    else if (nested) members.set(name, readStruct(nested, child, reading));
    else if (!field && members.has(name)) members.set(name, [members.get(name), readUnknown(child)].flat());
    else if (!field) members.set(name, readUnknown(child));
    else if (members.has(name)) throw badRequest(`<${element.name}> has ${name} twice; it may appear once`);
    else if (reading.request && isResource && isEmpty(child) && !mayBeEmpty(type, name)) members.set(name, null);
    else members.set(name, readValue(field, child, reading));
  }
  return Object.fromEntries(members);
}

/** A mandatory attribute cannot be null, so there an empty element is an empty value. */
function mayBeEmpty(type: Struct, name: string): boolean {
  const field = fieldOf(type, name);
  return field !== undefined && 'create' in field && field.create === 'M';
}

function readValue(type: ValueType, element: XmlElement, reading: Reading): unknown {
  switch (type.kind) {
    case 'struct':
      return readStruct(type, element, { ...reading, request: reading.request && type.name !== 'Notification' });
    case 'content':
      return Object.fromEntries(element.children.map((child) => [child.name, readRoot(child, reading)]));
    case 'any':
      return element.markup ?? element.text;
    default:
      return element.children.length > 0 ? readUnknown(element) : fromText(type, element.text);
  }
}

export function readRoot(element: XmlElement, reading: Reading): unknown {
  const type = reading.model.root(element.name) ?? reading.model.root(`m2m:${element.name}`);
  return type ? readValue(type, element, reading) : readUnknown(element);
}
