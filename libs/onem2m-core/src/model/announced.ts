/** Announcement in the model (TS-0001 9.6.26): the attributes that ask for it, and the announced types, which are derived. */
import { et, universal } from './common.js';
import { ResourceType as T } from './resource-type.js';
import { type Attribute, attribute, enumeration, list, type ResourceDeclaration, withLazyFields } from './schema.js';
import { token } from './values.js';

/** What an announced type adds to the `ty` of its original. */
export const ANNOUNCED = 10000;

/** The values of `ast`, from Release 4. */
export const SyncType = { oneWay: 1, bothWays: 2 } as const;

const ANNOUNCEABLE: readonly number[] = [
  T.accessControlPolicy,
  T.ae,
  T.container,
  T.contentInstance,
  T.group,
  T.locationPolicy,
  T.mgmtObj,
  T.node,
  T.schedule,
  T.semanticDescriptor,
  T.flexContainer,
  T.timeSeries,
  T.timeSeriesInstance,
  T.timeSyncBeacon,
  T.action,
  T.dependency,
];

/** The standard's NA. */
const NEVER = 'rn ty ri pi ct lt at aa daci cstn cr st cs cni cbs mdd mdc mdlt soe srt ctm'.split(' ');
/** Its MA, and `disr`, since a copy must not show what its original withholds. */
const ALWAYS = 'et lbl acpi ast srv mgd cnd ni pv pvs disr'.split(' ');
const NEEDED = ['mgd', 'cnd', 'pv', 'pvs'];

const at = attribute('announceTo', list(token, 1), 'O', 'O');
const aa = attribute('announcedAttribute', list(token, 1), 'O', 'O');
const ast = attribute('announceSyncType', enumeration({ 1: 'one way', 2: 'both ways' }), 'O', 'O');

export function isAnnouncedType(ty: number): boolean {
  return ty > ANNOUNCED;
}

/** Whether a copy has the attribute of its original: always, when `aa` names it, or never. */
export function announcementOf(name: string): 'always' | 'named' | 'never' {
  return ALWAYS.includes(name) ? 'always' : NEVER.includes(name) || name === 'lnk' ? 'never' : 'named';
}

export function announcedRoot(root: string): string {
  return root + (root.startsWith('m2m:') ? 'A' : 'Annc');
}

export function originalRoot(root: string): string {
  return root.replace(/A(nnc)?$/, '');
}

/** The declaration with `at`, `aa` and `ast`, in their place in XML. */
export function announceable(declaration: ResourceDeclaration): ResourceDeclaration {
  const isFixed = declaration.fields.et?.update === 'NP';
  const added = Object.entries({ at, aa, ast }).map(([name, field]): [string, Attribute] => [
    name,
    isFixed ? { ...field, update: 'NP' } : field,
  ]);
  const fields = Object.entries(declaration.fields);
  fields.splice(fields.findIndex(([name]) => name === 'et') + 1, 0, ...added);
  const unsupported = declaration.unsupported.filter((name) => !added.some(([each]) => each === name));
  return { ...declaration, fields: Object.fromEntries(fields), unsupported };
}

function childrenOfCopy({ ty, children }: ResourceDeclaration): number[] {
  // A resource whose parent is not announced has its copy directly below that of the CSEBase.
  const isBase = ty === T.cseBase;
  const originals = ANNOUNCEABLE.filter((each) =>
    isBase ? each !== T.contentInstance && each !== T.timeSeriesInstance : children.includes(each),
  );
  return [...children.filter((each) => each === T.subscription), ...originals.map((each) => each + ANNOUNCED)];
}

function fieldsOfCopy(original: ResourceDeclaration): Record<string, Attribute> {
  const fields: Record<string, Attribute> = {
    ...universal,
    ...(original.fields.acpi && { acpi: original.fields.acpi }),
  };
  Object.assign(fields, { et, lnk: attribute('link', token, 'M', 'NP') });
  for (const [name, field] of Object.entries(original.fields)) {
    if (name in fields || announcementOf(name) === 'never') continue;
    fields[name] = NEEDED.includes(name) && field.required ? field : attribute(field.long, field.type, 'O', 'O');
  }
  return fields;
}

function announcedVariant(original: ResourceDeclaration): ResourceDeclaration {
  const { ty, name, long, root, namespace, specialization, unsupported } = original;
  const copy = {
    kind: 'struct' as const,
    ty: ty + ANNOUNCED,
    name: `${name}Annc`,
    long: `${long}Annc`,
    root: announcedRoot(root),
    namespace,
    specialization,
    unsupported,
    children: childrenOfCopy(original),
    creatable: true,
  };
  return withLazyFields(copy, () => fieldsOfCopy(original));
}

/** The declarations as a CSE serves them, followed by their announced types. */
export function withAnnouncement(declarations: readonly ResourceDeclaration[]): ResourceDeclaration[] {
  const roots = new Set(declarations.map(({ root }) => root));
  const copies: ResourceDeclaration[] = [];
  const originals = declarations.map((declared) => {
    if (declared.ty === T.cseBase) {
      copies.push(announcedVariant(declared));
      return { ...declared, children: [...new Set([...declared.children, T.cseBase + ANNOUNCED, T.ae + ANNOUNCED])] };
    }
    if (!ANNOUNCEABLE.includes(declared.ty)) return declared;
    const original = declared.ty === T.flexContainer || declared.fields.at ? declared : announceable(declared);
    if (!roots.has(announcedRoot(original.root))) copies.push(announcedVariant(original));
    return original;
  });
  return [...originals, ...copies];
}
