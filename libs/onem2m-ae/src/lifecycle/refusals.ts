import { OneM2MError, Status } from '#core';

const PROVE = 'give --token-file a valid token for this AE-ID; "onem2m token add" makes one';
const RENAME = 'choose another --name, or delete the resource that has this one';
const MEND = "correct the application's name, appId, labels or --poa";

const CURES = new Map<number, string>([
  [Status.badRequest, MEND],
  [Status.contentsUnacceptable, MEND],
  [Status.releaseVersionNotSupported, 'give --cse a CSE that speaks Release 3'],
  [Status.unsupportedMediaType, 'choose another --format'],
  [Status.originatorHasNoPrivilege, `have the CSE's admin allow this AE-ID, or ${PROVE}`],
  [Status.originatorNotAuthenticated, PROVE],
  [Status.securityAssociationRequired, PROVE],
  [Status.conflict, RENAME],
  [Status.originatorHasAlreadyRegistered, RENAME],
  [Status.appRuleValidationFailed, "use a name and an appId that the CSE's rules allow"],
]);

/** What a person must do about a failed registration. Undefined where waiting may be enough. */
export function cureOf(failure: unknown): string | undefined {
  return failure instanceof OneM2MError ? CURES.get(failure.status) : undefined;
}
