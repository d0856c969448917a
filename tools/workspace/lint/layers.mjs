// An ESLint rule: a folder imports only from the rows below its own. Files directly in `root` are above all rows.
import { relative, resolve, sep } from 'node:path';
import { importsIn } from './imports.mjs';

const strings = { type: 'array', items: { type: 'string' } };

export const layers = {
  meta: {
    type: 'problem',
    schema: [
      {
        type: 'object',
        properties: { root: { type: 'string' }, rows: { type: 'array', items: strings }, sharedTypes: strings },
        required: ['root', 'rows', 'sharedTypes'],
      },
    ],
    messages: {
      unlisted: 'The folder {{folder}} is in no layer. Add it to tools/workspace/lint/cse-layers.mjs.',
      upward: '{{from}} may not import {{to}}, which is above it. See docs/architecture.md.',
      sideways: '{{from}} may not import {{to}}, which is in the same layer. See docs/architecture.md.',
    },
  },
  create(context) {
    const { filename, sourceCode, cwd } = context;
    const [{ root, rows, sharedTypes }] = context.options;
    const placeOf = (file) => {
      const [name, ...rest] = relative(resolve(cwd, root), file).split(sep);
      const row = rest.length === 0 ? 0 : rows.findIndex((folders) => folders.includes(name)) + 1 || undefined;
      return { name, row };
    };
    return {
      Program() {
        const from = placeOf(filename);
        if (from.row === undefined) {
          return context.report({ loc: { line: 1, column: 0 }, messageId: 'unlisted', data: { folder: from.name } });
        }
        for (const { file, isTypeOnly, position } of from.row === 0 ? [] : importsIn(filename, sourceCode.text)) {
          const to = placeOf(file);
          if (to.row === undefined || to.row > from.row || to.name === from.name) continue;
          if (isTypeOnly && sharedTypes.includes(to.name)) continue;
          context.report({
            loc: sourceCode.getLocFromIndex(position),
            messageId: to.row < from.row ? 'upward' : 'sideways',
            data: { from: from.name, to: to.name },
          });
        }
      },
    };
  },
};
