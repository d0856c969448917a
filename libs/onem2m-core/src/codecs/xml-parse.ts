import { SaxesParser } from 'saxes';
import type { Model } from '../model/model.js';
import { badRequest, messageOf, OneM2MError } from '../status.js';
import { likelyCause } from './likely-cause.js';

export interface XmlElement {
  /** With the model's prefix for its namespace, whichever prefix the document chose. */
  readonly name: string;
  readonly local: string;
  readonly attributes: readonly (readonly [name: string, value: string])[];
  readonly children: XmlElement[];
  text: string;
  /** The source between the tags, when there are child elements. */
  markup?: string;
}

/** Text to a tree of elements. saxes, because xmlbuilder2's reader accepts broken documents. */
export function parseXml(source: string, model: Model, maxDepth: number): XmlElement {
  const parser = new SaxesParser({ xmlns: true });
  const open: { element: XmlElement; start: number }[] = [];
  const roots: XmlElement[] = [];
  const addText = (text: string): void => {
    const current = open.at(-1);
    if (current) current.element.text += text;
  };
  parser.on('doctype', () => {
    throw badRequest('the body has a DOCTYPE, which is not allowed; remove it');
  });
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', (tag) => {
    if (open.length >= maxDepth) throw badRequest(`the body is nested deeper than the limit of ${maxDepth} levels`);
    const prefix = tag.uri ? model.prefixOf(tag.uri) : undefined;
    const attributes = Object.values(tag.attributes).filter(({ uri }) => uri === '');
    const element: XmlElement = {
      name: prefix ? `${prefix}:${tag.local}` : tag.name,
      local: tag.local,
      attributes: attributes.map(({ local, value }) => [local, value]),
      children: [],
      text: '',
    };
    (open.at(-1)?.element.children ?? roots).push(element);
    open.push({ element, start: parser.position });
  });
  parser.on('closetag', () => {
    const closed = open.pop();
    if (closed?.element.children.length) {
      closed.element.markup = source.slice(closed.start, source.lastIndexOf('</', parser.position - 1));
    }
  });

  let complete = false;
  try {
    parser.write(source);
    complete = true;
    parser.close();
  } catch (error) {
    if (error instanceof OneM2MError) throw error;
    const cause = likelyCause(source, 'xml', complete);
    throw badRequest(`the body is not well-formed XML, at ${messageOf(error).replace(/\.$/, '')}${cause}`);
  }
  if (!roots[0]) throw badRequest('the XML body has no root element');
  return roots[0];
}
