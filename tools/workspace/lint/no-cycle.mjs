// An ESLint rule: no file may load itself through its imports.
import { relative } from 'node:path';
import { importsIn, loadedBy } from './imports.mjs';

/** The shortest chain of imports from one file to another. `seen` holds files that are known not to lead there. */
function chain(from, to, seen) {
  const chains = [[from]];
  for (const each of chains) {
    const last = each.at(-1);
    if (last === to) return each;
    if (seen.has(last)) continue;
    seen.add(last);
    chains.push(...loadedBy(last).map((file) => [...each, file]));
  }
  return undefined;
}

export const noCycle = {
  meta: {
    type: 'problem',
    schema: [],
    messages: { cycle: 'Import cycle: {{files}}. Move what they share below them.' },
  },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      const seen = new Set();
      for (const { file, isTypeOnly, position } of importsIn(filename, sourceCode.text)) {
        const cycle = !isTypeOnly && chain(file, filename, seen);
        if (!cycle) continue;
        seen.clear();
        const files = [filename, ...cycle].map((each) => relative(cwd, each)).join(' -> ');
        context.report({ loc: sourceCode.getLocFromIndex(position), messageId: 'cycle', data: { files } });
      }
    },
  }),
};
