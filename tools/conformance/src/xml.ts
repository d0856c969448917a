/** Just enough XML for the guide's bodies. It shares nothing with the kit's codec, so it can judge that codec. */
import { SaxesParser } from 'saxes';
import { Chosen, type Members, type Value } from './exchange.js';
import { isList } from './placeholders.js';

const NAMESPACE = 'http://www.onem2m.org/xml/protocols';
/** Lists that repeat their element. The guide's other lists are one text, separated by spaces. */
const REPEATED = new Set(['acr', 'net', 'm2m:rsp']);

function element(name: string, value: Value, indent: string): string {
  if (isList(value) && REPEATED.has(name)) return value.map((item) => element(name, item, indent)).join('');
  if (typeof value !== 'object' || isList(value) || value instanceof Chosen) {
    return `${indent}<${name}>${text(value)}</${name}>\n`;
  }
  const { rn, ...members } = value;
  const attributes = (indent ? '' : ` xmlns:m2m="${NAMESPACE}"`) + (rn === undefined ? '' : ` rn="${text(rn)}"`);
  const children = Object.entries(members).map(([child, member]) => element(child, member, `${indent}  `));
  return `${indent}<${name}${attributes}>\n${children.join('')}${indent}</${name}>\n`;
}

function text(value: Value): string {
  if (isList(value)) return value.map(text).join(' ');
  return (typeof value === 'string' ? value : JSON.stringify(value)).replace(/[&<"]/g, (c) => `&#${c.charCodeAt(0)};`);
}

export function toXml(body: Members): string {
  const roots = Object.entries(body).map(([name, value]) => element(name, value, ''));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${roots.join('')}`;
}

interface XmlElement {
  readonly name: string;
  readonly rn?: string;
  readonly children: XmlElement[];
  text: string;
}

function parse(source: string): XmlElement {
  const document: XmlElement = { name: '', children: [], text: '' };
  const open = [document];
  const parser = new SaxesParser({ xmlns: true });
  const addText = (more: string): void => {
    (open.at(-1) ?? document).text += more;
  };
  parser.on('opentag', ({ uri, local, attributes }) => {
    const prefix = uri === NAMESPACE ? 'm2m:' : uri && `{${uri}}`;
    const child = { name: prefix + local, rn: attributes.rn?.value, children: [], text: '' };
    open.at(-1)?.children.push(child);
    open.push(child);
  });
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('closetag', () => open.pop());
  parser.write(source).close();
  return document;
}

function typed(source: string, like: Value | undefined): unknown {
  if (isList(like)) return (source.match(/\S+/g) ?? []).map((item) => typed(item, like[0]));
  if (typeof like === 'number' && /^\d+$/.test(source)) return Number(source);
  if (typeof like === 'boolean' && /^(true|false)$/.test(source)) return source === 'true';
  return source;
}

function read(node: XmlElement, like: Value | undefined): unknown {
  if (node.children.length === 0) return typed(node.text, like);
  const shape = typeof like === 'object' && !isList(like) && !(like instanceof Chosen) ? like : {};
  const members = new Map<string, unknown>(node.rn === undefined ? [] : [['rn', node.rn]]);
  for (const name of new Set(node.children.map((child) => child.name))) {
    if (name === 'rn') throw new Error('rn is an element, and must be an XML attribute');
    const expected = shape[name];
    const repeats = REPEATED.has(name) && isList(expected);
    const values = node.children
      .filter((child) => child.name === name)
      .map((child) => read(child, repeats ? expected[0] : expected));
    members.set(name, repeats || values.length > 1 ? values : values[0]);
  }
  return Object.fromEntries(members);
}

/** A document in its JSON shape. XML does not say what is a number or a list, so `like` does. */
export function fromXml(source: string, like: Members): unknown {
  return read(parse(source), like);
}
