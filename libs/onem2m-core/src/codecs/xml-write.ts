import { create } from 'xmlbuilder2';
import { toText } from '../model/from-text.js';
import { childReferences } from '../model/messages.js';
import { M2M_NAMESPACE, type Model } from '../model/model.js';
import { anyFlexContainer } from '../model/resources/flex-container.js';
import { fieldOf, type Struct, type ValueType } from '../model/schema.js';
import { type Content, isRecord } from '../primitives.js';
import { OneM2MError, quote, Status } from '../status.js';

type Node = ReturnType<typeof create>;

const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
const ELEMENT_NAME = /^(?!xml(ns)?:)([A-Za-z_][\w.-]*:)?[A-Za-z_][\w.-]*$/;

function unwritable(what: string): OneM2MError {
  return new OneM2MError(Status.notAcceptable, `XML 1.0 cannot carry ${what}; use JSON`);
}

function escape(text: string): string {
  const illegal = NOT_XML.exec(text)?.[0].charCodeAt(0);
  if (illegal !== undefined) throw unwritable(`the character U+${illegal.toString(16).toUpperCase().padStart(4, '0')}`);
  // xmlbuilder2 passes whatever looks like an entity through, and a reader would turn a raw CR into LF.
  return text.replaceAll('&', '&amp;').replaceAll('\r', '&#13;');
}

/** White space separates the items of a list, so an item with some, or an empty one, would not come back. */
function listItem(value: unknown): string {
  const text = toText(value);
  if (!/^[^ \t\r\n]+$/.test(text)) throw unwritable(`the list item ${quote(text)}`);
  return text;
}

function addElement(parent: Node, name: string, model: Model, isRoot: boolean): Node {
  if (!ELEMENT_NAME.test(name)) throw unwritable(`the name ${quote(name)}`);
  const prefix = name.includes(':') ? name.slice(0, name.indexOf(':')) : 'm2m';
  const element = parent.ele(name);
  if (isRoot) element.att('xmlns:m2m', M2M_NAMESPACE);
  if (prefix !== 'm2m') element.att(`xmlns:${prefix}`, model.namespaceOf(prefix));
  return element;
}

function writeStruct(element: Node, type: Struct | undefined, members: Content, model: Model): void {
  for (const name in type?.fields) {
    const field = type.fields[name];
    const value = members[name];
    if (value === undefined || !field) continue;
    if (field.xml === 'attribute') element.att(name, escape(toText(value)));
    else if (field.xml === 'text') element.txt(escape(toText(value)));
    else writeMember(element, name, field.type, value, model);
  }
  // Nested children, and whatever a peer sent beyond the model, follow the declared fields.
  for (const name in members) {
    const value = members[name];
    if (value === undefined || (type && fieldOf(type, name))) continue;
    if (name === 'rn') element.att(name, escape(toText(value)));
    else if (name === 'ch') writeMember(element, name, childReferences, value, model);
    // As the content of a primitive, a list such as m2m:uril is still one element.
    else if (model.root(name)?.kind === 'list') writeMember(element, name, model.root(name), value, model);
    // A custom attribute's array is a list.
    else if (type === anyFlexContainer && Array.isArray(value) && !value.some(isRecord))
      writeMember(element, name, undefined, value, model);
    else
      for (const item of Array.isArray(value) ? value : [value])
        writeMember(element, name, model.root(name), item, model);
  }
}

function writeMember(
  parent: Node,
  name: string,
  type: ValueType | undefined,
  value: unknown,
  model: Model,
  isRoot = false,
): void {
  if (type?.kind === 'repeated' && Array.isArray(value)) {
    for (const item of value) writeMember(parent, name, type.of, item, model);
    return;
  }
  const element = addElement(parent, name, model, isRoot);
  if (value === null || value === '') return;
  if (type?.kind === 'any') element.txt(escape(toText(value)));
  else if (Array.isArray(value)) element.txt(escape(value.map(listItem).join(' ')));
  else if (isRecord(value)) writeStruct(element, type?.kind === 'struct' ? type : undefined, value, model);
  else element.txt(escape(toText(value)));
}

export function writeXml(content: Content, model: Model): string {
  const [root, ...others] = Object.keys(content);
  if (root === undefined || others.length > 0) throw unwritable('a body without exactly one root');
  const document = create({ version: '1.0', encoding: 'UTF-8' });
  writeMember(document, root, model.root(root), content[root], model, true);
  return document.end();
}
