import { messageOf } from '../status.js';

/** Whether the text is JSON, or could become JSON if it went on. */
function mayGoOn(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch (error) {
    const message = messageOf(error);
    return (
      /^Unexpected end of JSON/.test(message) || Number(/JSON at position (\d+)/.exec(message)?.[1]) >= text.length
    );
  }
}

/** V8 gives no position for some faults, so this looks for the longest start of the text that has none. */
function placeOfFault(text: string): string {
  let [good, bad] = [0, text.length + 1];
  while (bad - good > 1) {
    const middle = (good + bad) >> 1;
    if (mayGoOn(text.slice(0, middle))) good = middle;
    else bad = middle;
  }
  const lines = text.slice(0, good).split('\n');
  return `line ${lines.length}, column ${(lines.at(-1) ?? '').length + 1}`;
}

/** Its error says where the fault is and never what stands there, which may be a token or a password. */
export function parseJsonFile(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const how = mayGoOn(text) ? 'it is not valid JSON: it ends too early,' : 'it is not valid JSON';
    throw new Error(`${how} at ${placeOfFault(text)}`, { cause: error });
  }
}
