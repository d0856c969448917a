import { readFileSync } from 'node:fs';
import {
  checkSpecialization,
  declareSpecialization,
  decodeText,
  deviceClasses,
  isAnnouncedType,
  isSameDefinition,
  M2M_NAMESPACE,
  messageOf,
  Model,
  parseJsonFile,
  type ResourceDeclaration,
  type Specialization,
  standardModel,
  withAnnouncement,
} from '#core';
import { StartupError } from '#runtime';
import type { CseSettings } from '../settings.js';

function read(file: string): unknown[] {
  try {
    return [parseJsonFile(decodeText(readFileSync(file), undefined, 'it'))].flat();
  } catch (error) {
    throw new Error(
      `${messageOf(error)}; it takes a JSON file such as [{"root": "acme:meter", "cnd": "com.acme.meter"}]`,
      {
        cause: error,
      },
    );
  }
}

/** XML tells roots apart by namespace and JSON by prefix, so the two must pair off. */
function checkFits({ root, cnd, namespace }: Specialization, known: readonly ResourceDeclaration[]): void {
  if (namespace === M2M_NAMESPACE) throw new Error(`${root} has the namespace of m2m; give it one of its own`);
  for (const other of known) {
    // A vendor's variant of a class of TS-0023 may have its root or its cnd.
    const mayVary = deviceClasses.includes(other);
    if (!mayVary && other.root === root) throw new Error(`${root} is declared already; choose another root`);
    if (!mayVary && isSameDefinition(String(other.specialization), cnd)) {
      throw new Error(`${root} has the cnd of ${other.root}; choose another`);
    }
    if (!namespace || !other.namespace) continue;
    const samePrefix = other.root.split(':')[0] === root.split(':')[0];
    if (samePrefix === (other.namespace === namespace)) continue;
    throw new Error(
      samePrefix
        ? `${root} shares its prefix with ${other.root}, so its namespace must be ${other.namespace}`
        : `${root} has the namespace of ${other.root}; use the same prefix, or another namespace`,
    );
  }
}

/** The built-in types, and the user's own flexContainer specializations. */
export function loadModel({ specializations }: CseSettings): Model {
  if (specializations.length === 0) return standardModel;
  let declarations = standardModel.resources.filter(({ ty }) => !isAnnouncedType(ty));
  for (const file of specializations) {
    try {
      for (const [index, entry] of read(file).entries()) {
        checkSpecialization(entry, `entry ${index + 1}`);
        checkFits(entry, declarations);
        declarations = [...declarations.filter(({ root }) => root !== entry.root), declareSpecialization(entry)];
      }
    } catch (error) {
      throw new StartupError(`--specializations ${file}: ${messageOf(error).replace(/\s+/g, ' ')}`);
    }
  }
  return new Model(withAnnouncement(declarations));
}
