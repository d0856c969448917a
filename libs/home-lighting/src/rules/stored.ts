/**
 * How rules lie in the home's CSE. The container `rules`, below the gateway's AE, has one instance for each rule, so
 * a rule is written whole or not at all. Beside it the gateway keeps a container with the rule's actions.
 */
import { type Client, OneM2MError, Status } from 'onem2m-kit/ae';
import {
  type Action,
  type Container,
  type ContentInstance,
  ContentStatus,
  messageOf,
  Operation,
  ResourceType,
  ResultContent,
} from '#core';
import { checkRule, type Rule } from './rule.js';

export const RULES = 'rules';
/** The name of a rule's own container. Its ID follows. */
export const RULE_PREFIX = 'rule_';
export const RULE_ID = /^[\w-]{1,64}$/;

/** Labels that carry a value. */
export const Tag = {
  /** On `rules`, and on each schedule. */
  zone: 'time-zone:',
  /** On an instance: the ID of the rule, of which the newest instance counts. */
  rule: 'rule:',
  /** On a rule's container: the instance that the gateway has last dealt with, and a digest of what it says. */
  source: 'source:',
  sentence: 'sentence:',
  /** On a rule's container: why it cannot run, percent-encoded. */
  problem: 'problem:',
} as const;

/** The container below a rule's own that gets an instance when the rule's time is up, unless motion can prolong it. */
export const TIMER = 'timer';

/** The contents of the instances in a rule's own container. Only a rule of motion has `elapsed` there. */
export const Phase = { began: 'began', elapsed: 'elapsed', ended: 'ended' } as const;

/**
 * How an action's name starts. `begin` and `end` write the phase; `do` and `undo` follow it, and switch things.
 * They are created in this order, so that a rule cannot begin before all the rest is there.
 */
export const ROLES = ['undo', 'do', 'end', 'begin'] as const;
export type Role = (typeof ROLES)[number];

export type RuleContainer = Container & {
  'm2m:cin'?: ContentInstance[];
  'm2m:actr'?: Action[];
  'm2m:cnt'?: RuleContainer[];
};

export interface StoredRule {
  readonly id: string;
  readonly instance: ContentInstance;
  /** Its earlier instances, oldest first. */
  readonly superseded: readonly ContentInstance[];
  readonly rule?: Rule;
  /** Why the instance is no rule. */
  readonly fault?: string;
  readonly container?: RuleContainer;
}

export interface StoredRules {
  readonly resource: Container;
  readonly rules: readonly StoredRule[];
  /** The containers of rules that are gone. */
  readonly orphans: readonly RuleContainer[];
}

export function tagOf(resource: { lbl?: string[] } | undefined, tag: string): string | undefined {
  return resource?.lbl?.find((label) => label.startsWith(tag))?.slice(tag.length);
}

export function hasRole({ rn }: Action, role: Role): boolean {
  return rn.startsWith(`${role}_`);
}

export async function deleteIfThere(client: Client, address: string): Promise<void> {
  await client.delete(address).catch((error: unknown) => {
    if (!(error instanceof OneM2MError) || error.status !== Status.notFound) throw error;
  });
}

function ruleIn({ con }: ContentInstance): Pick<StoredRule, 'rule' | 'fault'> {
  try {
    const rule: unknown = typeof con === 'string' ? JSON.parse(con) : con;
    checkRule(rule);
    return { rule };
  } catch (error) {
    return { fault: error instanceof SyntaxError ? 'it is not JSON' : messageOf(error) };
  }
}

/** One request, however many rules there are. */
export async function readRules(client: Client, address: string): Promise<StoredRules> {
  const fc = { ty: [ResourceType.container, ResourceType.contentInstance, ResourceType.action], lvl: 2 };
  const answer = await client.request({
    op: Operation.retrieve,
    to: address,
    rcn: ResultContent.attributesAndChildren,
    fc,
  });
  // What is missing from a part of the list would be taken for deleted.
  if (answer.cnst === ContentStatus.partial)
    throw new OneM2MError(Status.notAcceptable, `${address} holds more than one answer can show`);
  const resource = answer.pc?.['m2m:cnt'] as RuleContainer;
  const containers = new Map(resource['m2m:cnt']?.map((each) => [each.rn, each]));
  const versions = new Map<string, ContentInstance[]>();
  for (const instance of (resource['m2m:cin'] ?? []).sort((a, b) => a.st - b.st)) {
    const named = tagOf(instance, Tag.rule) ?? '';
    const id = RULE_ID.test(named) ? named : instance.ri;
    versions.set(id, [...(versions.get(id) ?? []), instance]);
  }
  const rules = [...versions].map(([id, superseded]): StoredRule => {
    const instance = superseded.pop() as ContentInstance;
    const container = containers.get(RULE_PREFIX + id);
    containers.delete(RULE_PREFIX + id);
    return { id, instance, superseded, container, ...ruleIn(instance) };
  });
  return { resource, rules, orphans: [...containers.values()].filter(({ rn }) => rn.startsWith(RULE_PREFIX)) };
}
