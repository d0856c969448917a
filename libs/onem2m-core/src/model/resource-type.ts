/** The values of `ty` (TS-0004 6.3.4.2.1). */
export const ResourceType = {
  accessControlPolicy: 1,
  ae: 2,
  container: 3,
  contentInstance: 4,
  cseBase: 5,
  group: 9,
  locationPolicy: 10,
  serviceSubscriptionProfile: 11,
  mgmtObj: 13,
  node: 14,
  pollingChannel: 15,
  remoteCse: 16,
  request: 17,
  schedule: 18,
  serviceSubscribedAppRule: 19,
  serviceSubscribedNode: 20,
  subscription: 23,
  semanticDescriptor: 24,
  notificationTargetMgmtPolicyRef: 25,
  notificationTargetPolicy: 26,
  policyDeletionRules: 27,
  flexContainer: 28,
  timeSeries: 29,
  timeSeriesInstance: 30,
  dynamicAuthorizationConsultation: 34,
  aeContactList: 43,
  aeContactListPerCse: 44,
  crossResourceSubscription: 48,
  flexContainerInstance: 58,
  timeSyncBeacon: 60,
  action: 65,
  dependency: 66,
} as const;

/** Whether Release 3 or 4 defines the type. An announced variant adds 10000. */
export function isStandardType(ty: number): boolean {
  const plain = ty > 10000 ? ty - 10000 : ty;
  return plain >= 1 && plain <= 68;
}
