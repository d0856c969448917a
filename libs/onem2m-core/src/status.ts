/** Response status codes (TS-0004 6.6.3). */
export const Status = {
  accepted: 1000,
  acceptedNonBlockingSynch: 1001,
  acceptedNonBlockingAsynch: 1002,
  ok: 2000,
  created: 2001,
  deleted: 2002,
  updated: 2004,
  badRequest: 4000,
  releaseVersionNotSupported: 4001,
  notFound: 4004,
  operationNotAllowed: 4005,
  requestTimeout: 4008,
  unsupportedMediaType: 4015,
  subscriptionCreatorHasNoPrivilege: 4101,
  contentsUnacceptable: 4102,
  originatorHasNoPrivilege: 4103,
  groupRequestIdentifierExists: 4104,
  conflict: 4105,
  originatorNotAuthenticated: 4106,
  securityAssociationRequired: 4107,
  invalidChildResourceType: 4108,
  noMembers: 4109,
  groupMemberTypeInconsistent: 4110,
  originatorHasAlreadyRegistered: 4117,
  blockingSubscriptionAlreadyExists: 4124,
  specializationSchemaNotFound: 4125,
  appRuleValidationFailed: 4126,
  operationDeniedByRemoteEntity: 4127,
  serviceSubscriptionNotEstablished: 4128,
  invalidSparqlQuery: 4143,
  internalServerError: 5000,
  notImplemented: 5001,
  targetNotReachable: 5103,
  receiverHasNoPrivilege: 5105,
  alreadyExists: 5106,
  remoteEntityNotReachable: 5107,
  targetNotSubscribable: 5203,
  subscriptionVerificationInitiationFailed: 5204,
  subscriptionHostHasNoPrivilege: 5205,
  notAcceptable: 5207,
  groupMembersNotResponded: 5209,
  sparqlUpdateError: 5212,
  unableToRecallRequest: 5220,
  crossResourceOperationFailure: 5221,
  maxNumberOfMemberExceeded: 6010,
} as const;

export function isSuccess(status: number): boolean {
  return status < 4000;
}

/** A message goes to others than the one who wrote a password into a URL. */
function withoutLogin(text: string): string {
  return text.replace(/:\/\/[^\s/\\"<>?#]{1,2000}@/g, '://[hidden]@');
}

/** A request that failed, with the status code that says how. The message is fit for `m2m:dbg`. */
export class OneM2MError extends Error {
  override name = 'OneM2MError';
  readonly status: number;

  constructor(status: number, message: string, options?: ErrorOptions) {
    super(withoutLogin(message), options);
    this.status = status;
  }
}

export function badRequest(message: string): OneM2MError {
  return new OneM2MError(Status.badRequest, message);
}

export function notImplemented(what: string): OneM2MError {
  return new OneM2MError(Status.notImplemented, `${what} is not supported by this CSE`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Such as "a container" or "an AE". */
export function withArticle(noun: string): string {
  return `${/^[aeiou]/i.test(noun) ? 'an' : 'a'} ${noun}`;
}

/** A user's value, short and on one line, for use inside a message. */
export function quote(value: unknown): string {
  const text = withoutLogin(JSON.stringify(value) ?? 'nothing');
  return text.length > 120 ? `${text.slice(0, 117)}...` : text;
}
