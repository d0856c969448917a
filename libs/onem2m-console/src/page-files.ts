import { readFileSync } from 'node:fs';
import { extname } from 'node:path';

export const CONSOLE_PAGE = new URL('../web/', import.meta.url);

const FILES = ['index.html', 'main.js', 'main.css', 'icon.svg'];

export interface PageFile {
  readonly type: string;
  readonly body: Buffer;
}

/** A file of a built page, by its name in a URL. The empty name is the page itself. */
export function pageFile(folder: URL, name = ''): PageFile | undefined {
  const file = name || 'index.html';
  return FILES.includes(file) ? { type: extname(file), body: readFileSync(new URL(file, folder)) } : undefined;
}
