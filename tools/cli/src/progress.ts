/** Shows on standard error that long work goes on. Work that ends within a second shows nothing. */
import { print } from './command.js';

const QUIET_MS = 1000;
const REDRAW_MS = 250;
const LOG_EVERY_MS = 5000;

/** A terminal gets one line that is redrawn and then erased, and a log gets a line every few seconds. */
export async function withProgress<T>(status: () => string, work: () => Promise<T>, prints = false): Promise<T> {
  // Output that scrolls by shows the progress itself.
  if (prints && process.stdout.isTTY) return work();
  const { stderr } = process;
  const started = performance.now();
  let isDrawn = false;
  const show = (): void => {
    const line = `${status()} (${Math.round((performance.now() - started) / 1000)} s)`;
    if (stderr.isTTY) stderr.write(`\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
    else print([line], stderr);
    isDrawn = stderr.isTTY;
    timer = setTimeout(show, stderr.isTTY ? REDRAW_MS : LOG_EVERY_MS);
  };
  let timer = setTimeout(show, stderr.isTTY ? QUIET_MS : LOG_EVERY_MS);
  try {
    return await work();
  } finally {
    clearTimeout(timer);
    if (isDrawn) stderr.write('\r\x1b[K');
  }
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
