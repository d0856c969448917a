/** The file that `onem2m export` writes and `onem2m import` reads. */
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { type Content, decodeText, isName, isRecord, messageOf, NAME_RULE, parseJsonFile, quote } from '#core';

export const FORMAT = 1;

export interface Source {
  /** The CSE-ID, if the originator could learn it. */
  readonly cseId?: string;
  /** The address of the top resource. */
  readonly address: string;
}

export interface Exported {
  /** The names that lead to it from the top resource, whose own path is empty. */
  readonly path: string;
  readonly root: string;
  readonly attributes: Content;
}

export interface ExportFile extends Source {
  readonly resources: readonly Exported[];
}

/** One JSON document with a line for each resource, so it is written in flat memory, and a cut file is no JSON. */
export async function* linesOf(source: Source, resources: AsyncIterable<Exported>): AsyncGenerator<string> {
  yield `${JSON.stringify({ onem2mExport: FORMAT, ...source }).slice(0, -1)},"resources":[`;
  let separator = '\n';
  for await (const { path, root, attributes } of resources) {
    yield separator + JSON.stringify({ path, [root]: attributes });
    separator = ',\n';
  }
  yield '\n]}\n';
}

function resourceAt(item: unknown, index: number): Exported {
  const { path, ...content } = isRecord(item) ? item : ({} as Content);
  const [[root = '', attributes] = [], ...others] = Object.entries(content);
  if (typeof path !== 'string' || !isRecord(attributes) || others.length > 0) {
    throw new Error(`resources[${index}] must hold a path and one resource, as in {"path": "a/b", "m2m:cnt": {}}`);
  }
  if (index === 0 ? path !== '' : !path.split('/').every(isName)) {
    const rule = index === 0 ? 'empty, as it is the top' : `names (${NAME_RULE}) between slashes`;
    throw new Error(`the path of resources[${index}] must be ${rule}, not ${quote(path)}`);
  }
  return { path, root, attributes };
}

export async function readExport(file: string): Promise<ExportFile> {
  try {
    const bytes = await (file === '-' ? buffer(process.stdin) : readFile(file));
    const whole = parseJsonFile(decodeText(bytes, undefined, 'the file'));
    if (!isRecord(whole) || whole.onem2mExport === undefined) throw new Error('onem2m export did not write it');
    const { onem2mExport, cseId, address, resources } = whole;
    if (onem2mExport !== FORMAT)
      throw new Error(`its format is ${quote(onem2mExport)}, and this version reads ${FORMAT}`);
    if (typeof address !== 'string') throw new Error('it needs an address, which is a text');
    if (cseId !== undefined && typeof cseId !== 'string') throw new Error('its cseId must be a text');
    if (!Array.isArray(resources) || resources.length === 0) throw new Error('it needs a list of resources');
    return { cseId, address, resources: resources.map(resourceAt) };
  } catch (error) {
    throw new Error(`cannot read ${file === '-' ? 'standard input' : file}: ${messageOf(error)}`, { cause: error });
  }
}
