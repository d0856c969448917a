import { format, resolveConfig } from 'prettier';
import { deviceClassesPage } from './device-classes-page.js';
import { resourceTypes } from './resource-types.js';
import { RESOURCES_PAGE, resourcesPage } from './resources-page.js';
import { settingsPage } from './settings-page.js';

/** Checked-in files that derive from the source, by path from the repository's root. */
export const generators: Record<string, () => string | Promise<string>> = {
  'libs/onem2m-core/src/model/types.generated.ts': resourceTypes,
  [RESOURCES_PAGE]: resourcesPage,
  'docs/device-classes.md': deviceClassesPage,
  'docs/settings.md': settingsPage,
};

export async function generate(path: string): Promise<string> {
  return format((await generators[path]?.()) ?? '', { ...(await resolveConfig(path)), filepath: path });
}
