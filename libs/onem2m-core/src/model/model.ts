import { withAnnouncement } from './announced.js';
import { messages } from './messages.js';
import { ResourceType } from './resource-type.js';
import { anyFlexContainer, instanceDeclarationOf } from './resources/flex-container.js';
import { builtInResources } from './resources/index.js';
import type { ResourceDeclaration, ValueType } from './schema.js';

export const M2M_NAMESPACE = 'http://www.onem2m.org/xml/protocols';

/** A set of resource declarations: the one source for validation, codecs, types and reference docs. */
export class Model {
  readonly resources: readonly ResourceDeclaration[];
  readonly #byRoot = new Map<string, ResourceDeclaration>();
  readonly #byType = new Map<number, ResourceDeclaration[]>();
  readonly #instances = new Map<string, ResourceDeclaration>();
  readonly #namespaces = new Map([['m2m', M2M_NAMESPACE]]);

  constructor(resources: readonly ResourceDeclaration[]) {
    this.resources = resources;
    for (const resource of resources) {
      if (this.#byRoot.has(resource.root)) throw new Error(`${resource.root} is declared twice`);
      this.#byRoot.set(resource.root, resource);
      const ofType = this.#byType.get(resource.ty);
      if (ofType) ofType.push(resource);
      else this.#byType.set(resource.ty, [resource]);
      if (resource.namespace) this.#namespaces.set(resource.root.split(':')[0] ?? '', resource.namespace);
    }
  }

  get types(): number[] {
    return [...this.#byType.keys()].sort((a, b) => a - b);
  }

  resource(root: string): ResourceDeclaration | undefined {
    return this.#byRoot.get(root);
  }

  /** For a resource that exists. Its root is not enough, since a flexContainer shares that with its instances. */
  declarationOf({ root, attributes }: { root: string; attributes: { ty: number } }): ResourceDeclaration | undefined {
    if (attributes.ty !== ResourceType.flexContainerInstance) return this.#byRoot.get(root);
    const instance = this.#instances.get(root) ?? instanceDeclarationOf(this.#byRoot.get(root) ?? anyFlexContainer);
    this.#instances.set(root, instance);
    return instance;
  }

  /** The same, but for a specialization that is no longer loaded, what every flexContainer has. */
  declarationLike(resource: { root: string; attributes: { ty: number } }): ResourceDeclaration | undefined {
    return this.declarationOf(resource) ?? this.resourceLike(resource.root);
  }

  /** One declaration, or one for each specialization. */
  ofType(ty: number): readonly ResourceDeclaration[] {
    return this.#byType.get(ty) ?? [];
  }

  /** Outside `m2m:`, a root that is not declared is taken for a flexContainer that another CSE knows. */
  resourceLike(root: string): ResourceDeclaration | undefined {
    return this.#byRoot.get(root) ?? (/^(?!m2m:)[^:]+:/.test(root) ? anyFlexContainer : undefined);
  }

  /** The type of any root element, resource or not. */
  root(root: string): ValueType | undefined {
    return this.resourceLike(root) ?? (Object.hasOwn(messages, root) ? messages[root] : undefined);
  }

  /** A prefix that names no namespace of its own has a default one. */
  namespaceOf(prefix: string): string {
    return this.#namespaces.get(prefix) ?? `urn:onem2m:${prefix}`;
  }

  prefixOf(namespace: string): string | undefined {
    for (const [prefix, uri] of this.#namespaces) if (uri === namespace) return prefix;
    return /^urn:onem2m:(\w+)$/.exec(namespace)?.[1];
  }
}

export const standardModel = new Model(withAnnouncement(builtInResources));
