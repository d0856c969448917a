import { create } from 'xmlbuilder2';
import { toText } from '../model/from-text.js';
import { childReferences } from '../model/messages.js';
import { M2M_NAMESPACE, type Model } from '../model/model.js';
import { anyFlexContainer } from '../model/resources/flex-container.js';
import { fieldOf, type Struct, type ValueType } from '../model/schema.js';
import { type Content, isRecord } from '../primitives.js';
import { OneM2MError, quote, Status } from '../status.js';
import { isLarge, runsOf, sizeOf } from './size.js';

type Node = ReturnType<typeof create>;
type Member = [name: string, type: ValueType | undefined, value: unknown];
type AddMember = (...member: Member) => void;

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

const listText = (items: readonly unknown[]): string => items.map(listItem).join(' ');

function addElement(parent: Node, name: string, model: Model, isRoot: boolean): Node {
  if (!ELEMENT_NAME.test(name)) throw unwritable(`the name ${quote(name)}`);
  const prefix = name.includes(':') ? name.slice(0, name.indexOf(':')) : 'm2m';
  const element = parent.ele(name);
  if (isRoot) element.att('xmlns:m2m', M2M_NAMESPACE);
  if (prefix !== 'm2m') element.att(`xmlns:${prefix}`, model.namespaceOf(prefix));
  return element;
}

/** Gives the element its attributes and text, and hands each member that becomes an element to `add`. */
function writeStruct(element: Node, type: Struct | undefined, members: Content, model: Model, add: AddMember): void {
  for (const name in type?.fields) {
    const field = type.fields[name];
    const value = members[name];
    if (value === undefined || !field) continue;
    if (field.xml === 'attribute') element.att(name, escape(toText(value)));
    else if (field.xml === 'text') element.txt(escape(toText(value)));
    else add(name, field.type, value);
  }
  // Nested children, and whatever a peer sent beyond the model, follow the declared fields.
  for (const name in members) {
    const value = members[name];
    if (value === undefined || (type && fieldOf(type, name))) continue;
    if (name === 'rn') element.att(name, escape(toText(value)));
    else if (name === 'ch') add(name, childReferences, value);
    // As the content of a primitive, a list such as m2m:uril is still one element.
    else if (model.root(name)?.kind === 'list') add(name, model.root(name), value);
    // A custom attribute's array is a list.
    else if (type === anyFlexContainer && Array.isArray(value) && !value.some(isRecord)) add(name, undefined, value);
    else for (const item of Array.isArray(value) ? value : [value]) add(name, model.root(name), item);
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
  else if (Array.isArray(value)) element.txt(escape(listText(value)));
  else if (isRecord(value)) {
    const add: AddMember = (...member) => writeMember(element, ...member, model);
    writeStruct(element, type?.kind === 'struct' ? type : undefined, value, model, add);
  } else element.txt(escape(toText(value)));
}

function rootOf(content: Content): string {
  const [root, ...others] = Object.keys(content);
  if (root === undefined || others.length > 0) throw unwritable('a body without exactly one root');
  return root;
}

const newDocument = (): Node => create({ version: '1.0', encoding: 'UTF-8' });

export function writeXml(content: Content, model: Model): string {
  const root = rootOf(content);
  const document = newDocument();
  writeMember(document, root, model.root(root), content[root], model, true);
  return document.end();
}

/** Whether the member is a large struct or list. Mixed content is not taken apart. */
function isDivisible([, type, value]: Member): boolean {
  if (type?.kind === 'any' || typeof value !== 'object' || !isLarge(value)) return false;
  return type?.kind !== 'struct' || !Object.values(type.fields).some((field) => field?.xml === 'text');
}

/**
 * The document holds only the open elements and a few children at a time. Those are written in their place, so that
 * namespaces come out as in a whole document, and are then taken out again.
 */
class PieceWriter {
  readonly #document = newDocument();
  readonly #model: Model;

  constructor(model: Model) {
    this.#model = model;
  }

  /** `skipped` is the length of the document's text before the element, and `closing` its text after it. */
  *element([name, type, value]: Member, parent = this.#document, skipped = 0, closing = ''): Generator<string> {
    const model = this.#model;
    const element = addElement(parent, name, model, parent === this.#document);
    const members: Member[] = [];
    const add: AddMember = (name, type, value) => {
      if (type?.kind !== 'repeated' || !Array.isArray(value)) members.push([name, type, value]);
      else for (const item of value) add(name, type.of, item);
    };
    if (isRecord(value)) writeStruct(element, type?.kind === 'struct' ? type : undefined, value, model, add);
    const empty = this.#document.end();
    const start = empty.length - closing.length - '/'.length;
    const end = `</${name}>`;
    const take = (): string => {
      const text = this.#document.end().slice(start, -(end + closing).length);
      element.node.textContent = '';
      return text;
    };
    const isEmpty = !Array.isArray(value) && members.length === 0;
    yield `${empty.slice(skipped, start - 1)}${isEmpty ? '/>' : '>'}`;
    let separator = '';
    for (const run of runsOf<unknown>(Array.isArray(value) ? value : [], sizeOf)) {
      element.txt(escape(listText(run)));
      yield separator + take();
      separator = ' ';
    }
    for (const run of runsOf(members, ([, , member]) => sizeOf(member))) {
      if (isDivisible(run[0])) yield* this.element(run[0], element, start, end + closing);
      else {
        for (const member of run) writeMember(element, ...member, model);
        yield take();
      }
    }
    if (!isEmpty) yield end;
    element.remove();
  }
}

export function* xmlPieces(content: Content, model: Model): Generator<string> {
  const root = rootOf(content);
  const member: Member = [root, model.root(root), content[root]];
  if (isDivisible(member)) yield* new PieceWriter(model).element(member);
  else yield writeXml(content, model);
}
