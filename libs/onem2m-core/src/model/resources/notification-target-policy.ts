/** Whether a target may take itself off a subscription (TS-0004 7.4.30 to 7.4.32). */
import { cr, regular, unsupportedEverywhere } from '../common.js';
import { ResourceType as T } from '../resource-type.js';
import { attribute, declareResource, defaulted, enumeration, list, optional, repeated, struct } from '../schema.js';
import { scheduleEntry, token } from '../values.js';
import { region } from './access-control-policy.js';

const logicalOperator = enumeration({ 1: 'AND', 2: 'OR' });
const policyAction = enumeration({ 1: 'accept', 2: 'reject', 3: 'seek authorization', 4: 'inform only' });

const deletionContexts = struct('DeletionContexts', {
  tod: optional('timeOfDay', repeated(scheduleEntry)),
  lr: optional('locationRegions', repeated(region)),
});

export const notificationTargetMgmtPolicyRef = declareResource({
  ty: T.notificationTargetMgmtPolicyRef,
  name: 'NotificationTargetMgmtPolicyRef',
  long: 'notificationTargetMgmtPolicyRef',
  root: 'm2m:ntpr',
  fields: {
    ...regular,
    ntu: attribute('notificationTargetURI', list(token, 1), 'M', 'O'),
    npi: attribute('notificationPolicyID', token, 'O', 'O'),
  },
  unsupported: unsupportedEverywhere,
  children: [T.subscription],
});

export const notificationTargetPolicy = declareResource({
  ty: T.notificationTargetPolicy,
  name: 'NotificationTargetPolicy',
  long: 'notificationTargetPolicy',
  root: 'm2m:ntp',
  fields: {
    ...regular,
    cr,
    // Writable as in TS-0001 9.6.32, or the provider's default could never change.
    acn: defaulted('action', policyAction, 'O'),
    plbl: attribute('policyLabel', token, 'O', 'O'),
    rrs: attribute('rulesRelationship', logicalOperator, 'O', 'O'),
  },
  unsupported: unsupportedEverywhere,
  children: [T.subscription, T.policyDeletionRules],
});

export const policyDeletionRules = declareResource({
  ty: T.policyDeletionRules,
  name: 'PolicyDeletionRules',
  long: 'policyDeletionRules',
  root: 'm2m:pdr',
  fields: {
    ...regular,
    dr: attribute('deletionRules', deletionContexts, 'O', 'NP'),
    drr: attribute('deletionRulesRelation', logicalOperator, 'O', 'O'),
  },
  unsupported: unsupportedEverywhere,
  children: [T.subscription],
});
