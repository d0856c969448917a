import { writeFile } from 'node:fs/promises';
import { generate, generators } from './generated-files.js';

for (const path of Object.keys(generators)) await writeFile(path, await generate(path));
