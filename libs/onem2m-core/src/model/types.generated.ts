// Generated from the model by `npm run generate`. Do not edit.
import type { Content, ResponsePrimitive } from '../primitives.js';

export interface AccessControlPolicy {
  /** resourceName */
  rn: string;
  /** resourceType */
  ty: number;
  /** resourceID */
  ri: string;
  /** parentID */
  pi: string;
  /** creationTime */
  ct: string;
  /** lastModifiedTime */
  lt: string;
  /** labels */
  lbl?: string[];
  /** expirationTime */
  et: string;
  /** privileges */
  pv: Privileges;
  /** selfPrivileges */
  pvs: Privileges;
}

export interface Privileges {
  /** accessControlRule */
  acr?: AccessControlRule[];
}

export interface AccessControlRule {
  /** accessControlOriginators */
  acor: string[];
  /** accessControlOperations */
  acop: number;
  /** accessControlContexts */
  acco?: AccessControlContext[];
  /** accessControlAuthenticationFlag */
  acaf?: boolean;
  /** accessControlObjectDetails */
  acod?: ObjectDetails[];
  /** accessControlAttributes */
  aca?: string[];
}

export interface AccessControlContext {
  /** accessControlWindow */
  actw?: string[];
  /** accessControlIpAddresses */
  acip?: AddressRanges;
}

export interface AddressRanges {
  /** ipv4Addresses */
  ipv4?: string[];
  /** ipv6Addresses */
  ipv6?: string[];
}

export interface ObjectDetails {
  /** resourceType */
  ty?: number;
  /** specializationType */
  spty?: unknown;
  /** childResourceType */
  chty: number[];
}

export interface Ae {
  /** resourceName */
  rn: string;
  /** resourceType */
  ty: number;
  /** resourceID */
  ri: string;
  /** parentID */
  pi: string;
  /** creationTime */
  ct: string;
  /** lastModifiedTime */
  lt: string;
  /** labels */
  lbl?: string[];
  /** accessControlPolicyIDs */
  acpi?: string[];
  /** expirationTime */
  et: string;
  /** custodian */
  cstn?: string;
  /** appName */
  apn?: string;
  /** App-ID */
  api: string;
  /** AE-ID */
  aei: string;
  /** pointOfAccess */
  poa?: string[];
  /** ontologyRef */
  or?: string;
  /** nodeLink */
  nl?: string;
  /** requestReachability */
  rr: boolean;
  /** contentSerialization */
  csz?: string[];
  /** supportedReleaseVersions */
  srv?: string[];
}

export interface Container {
  /** resourceName */
  rn: string;
  /** resourceType */
  ty: number;
  /** resourceID */
  ri: string;
  /** parentID */
  pi: string;
  /** creationTime */
  ct: string;
  /** lastModifiedTime */
  lt: string;
  /** labels */
  lbl?: string[];
  /** accessControlPolicyIDs */
  acpi?: string[];
  /** expirationTime */
  et: string;
  /** custodian */
  cstn?: string;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** maxNrOfInstances */
  mni?: number;
  /** maxByteSize */
  mbs?: number;
  /** maxInstanceAge */
  mia?: number;
  /** currentNrOfInstances */
  cni: number;
  /** currentByteSize */
  cbs: number;
  /** ontologyRef */
  or?: string;
  /** disableRetrieval */
  disr?: boolean;
}

export interface ContentInstance {
  /** resourceName */
  rn: string;
  /** resourceType */
  ty: number;
  /** resourceID */
  ri: string;
  /** parentID */
  pi: string;
  /** creationTime */
  ct: string;
  /** lastModifiedTime */
  lt: string;
  /** labels */
  lbl?: string[];
  /** expirationTime */
  et: string;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** contentInfo */
  cnf?: string;
  /** contentSize */
  cs: number;
  /** ontologyRef */
  or?: string;
  /** content */
  con: unknown;
}

export interface CseBase {
  /** resourceName */
  rn: string;
  /** resourceType */
  ty: number;
  /** resourceID */
  ri: string;
  /** parentID */
  pi: string;
  /** creationTime */
  ct: string;
  /** lastModifiedTime */
  lt: string;
  /** labels */
  lbl?: string[];
  /** accessControlPolicyIDs */
  acpi?: string[];
  /** cseType: 1 IN-CSE, 2 MN-CSE, 3 ASN-CSE */
  cst?: number;
  /** CSE-ID */
  csi: string;
  /** supportedResourceType */
  srt: number[];
  /** pointOfAccess */
  poa: string[];
  /** supportedReleaseVersions */
  srv?: string[];
  /** currentTime */
  ctm?: string;
}

export interface Group {
  /** resourceName */
  rn: string;
  /** resourceType */
  ty: number;
  /** resourceID */
  ri: string;
  /** parentID */
  pi: string;
  /** creationTime */
  ct: string;
  /** lastModifiedTime */
  lt: string;
  /** labels */
  lbl?: string[];
  /** accessControlPolicyIDs */
  acpi?: string[];
  /** expirationTime */
  et: string;
  /** custodian */
  cstn?: string;
  /** creator */
  cr?: string;
  /** memberType */
  mt: number;
  /** currentNrOfMembers */
  cnm: number;
  /** maxNrOfMembers */
  mnm: number;
  /** memberIDs */
  mid: string[];
  /** membersAccessControlPolicyIDs */
  macp?: string[];
  /** memberTypeValidated */
  mtv: boolean;
  /** consistencyStrategy: 1 abandon member, 2 abandon group, 3 set mixed */
  csy: number;
  /** groupName */
  gn?: string;
}

export interface PollingChannel {
  /** resourceName */
  rn: string;
  /** resourceType */
  ty: number;
  /** resourceID */
  ri: string;
  /** parentID */
  pi: string;
  /** creationTime */
  ct: string;
  /** lastModifiedTime */
  lt: string;
  /** labels */
  lbl?: string[];
  /** expirationTime */
  et: string;
}

export interface RemoteCse {
  /** resourceName */
  rn: string;
  /** resourceType */
  ty: number;
  /** resourceID */
  ri: string;
  /** parentID */
  pi: string;
  /** creationTime */
  ct: string;
  /** lastModifiedTime */
  lt: string;
  /** labels */
  lbl?: string[];
  /** accessControlPolicyIDs */
  acpi?: string[];
  /** expirationTime */
  et: string;
  /** custodian */
  cstn?: string;
  /** cseType: 1 IN-CSE, 2 MN-CSE, 3 ASN-CSE */
  cst?: number;
  /** pointOfAccess */
  poa?: string[];
  /** CSEBase */
  cb: string;
  /** CSE-ID */
  csi: string;
  /** requestReachability */
  rr: boolean;
  /** contentSerialization */
  csz?: string[];
  /** descendantCSEs */
  dcse?: string[];
  /** supportedReleaseVersions */
  srv?: string[];
}

export interface RequestResource {
  /** resourceName */
  rn: string;
  /** resourceType */
  ty: number;
  /** resourceID */
  ri: string;
  /** parentID */
  pi: string;
  /** creationTime */
  ct: string;
  /** lastModifiedTime */
  lt: string;
  /** labels */
  lbl?: string[];
  /** accessControlPolicyIDs */
  acpi?: string[];
  /** expirationTime */
  et: string;
  /** operation */
  op: number;
  /** target */
  tg: string;
  /** originator */
  org: string;
  /** requestID */
  rid: string;
  /** metaInformation */
  mi: MetaInformation;
  /** primitiveContent */
  pc?: Content;
  /** requestStatus: 1 completed, 2 failed, 3 pending, 4 forwarded, 5 partially completed */
  rs: number;
  /** operationResult */
  ors: OperationResult;
}

export interface MetaInformation {
  /** resourceType */
  ty?: number;
  /** originatingTimestamp */
  ot?: string;
  /** requestExpirationTimestamp */
  rqet?: string;
  /** resultExpirationTimestamp */
  rset?: string;
  /** operationExecutionTime */
  oet?: string;
  /** responseType */
  rt?: ResponseTypeInfo;
  /** resultPersistence */
  rp?: string;
  /** resultContent */
  rcn?: number;
  /** eventCategory */
  ec?: number;
  /** groupRequestIdentifier */
  gid?: string;
  /** filterCriteria */
  fc?: FilterCriteria;
  /** desiredIdentifierResultType: 1 structured, 2 unstructured */
  drt?: number;
  /** releaseVersionIndicator */
  rvi?: string;
  /** vendorInformation */
  vsi?: string;
}

export interface ResponseTypeInfo {
  /** responseTypeValue: 1 non-blocking synch, 2 non-blocking asynch, 3 blocking, 4 flex, 5 no response */
  rtv?: number;
  /** notificationURI */
  nu?: string[];
}

export interface FilterCriteria {
  /** createdBefore */
  crb?: string;
  /** createdAfter */
  cra?: string;
  /** modifiedSince */
  ms?: string;
  /** unmodifiedSince */
  us?: string;
  /** stateTagSmaller */
  sts?: number;
  /** stateTagBigger */
  stb?: number;
  /** expireBefore */
  exb?: string;
  /** expireAfter */
  exa?: string;
  /** labels */
  lbl?: string[];
  /** childLabels */
  clbl?: string[];
  /** parentLabels */
  palb?: string[];
  /** labelsQuery */
  lbq?: string;
  /** resourceType */
  ty?: number[];
  /** childResourceType */
  chty?: number[];
  /** parentResourceType */
  pty?: number[];
  /** sizeAbove */
  sza?: number;
  /** sizeBelow */
  szb?: number;
  /** contentType */
  cty?: string[];
  /** attribute */
  atr?: AttributeMatch[];
  /** childAttribute */
  catr?: AttributeMatch[];
  /** parentAttribute */
  patr?: AttributeMatch[];
  /** filterUsage: 1 discovery, 2 conditional, 3 IPE, 4 discovery-based */
  fu?: number;
  /** limit */
  lim?: number;
  /** filterOperation: 1 AND, 2 OR, 3 XOR */
  fo?: number;
  /** level */
  lvl?: number;
  /** offset */
  ofst?: number;
  /** applyRelativePath */
  arp?: string;
}

export interface AttributeMatch {
  /** name */
  nm: string;
  /** value */
  val: unknown;
}

export interface OperationResult {
  /** responseStatusCode */
  rsc: number;
  /** requestIdentifier */
  rqi?: string;
  /** primitiveContent */
  pc?: Content;
  /** to */
  to?: string;
  /** from */
  fr?: string;
  /** originatingTimestamp */
  ot?: string;
  /** resultExpirationTimestamp */
  rset?: string;
  /** eventCategory */
  ec?: number;
  /** contentStatus: 1 partial, 2 full */
  cnst?: number;
  /** contentOffset */
  cnot?: number;
}

export interface Subscription {
  /** resourceName */
  rn: string;
  /** resourceType */
  ty: number;
  /** resourceID */
  ri: string;
  /** parentID */
  pi: string;
  /** creationTime */
  ct: string;
  /** lastModifiedTime */
  lt: string;
  /** labels */
  lbl?: string[];
  /** accessControlPolicyIDs */
  acpi?: string[];
  /** expirationTime */
  et: string;
  /** custodian */
  cstn?: string;
  /** creator */
  cr?: string;
  /** eventNotificationCriteria */
  enc?: EventNotificationCriteria;
  /** expirationCounter */
  exc?: number;
  /** notificationURI */
  nu: string[];
  /** batchNotify */
  bn?: BatchNotify;
  /** pendingNotification: 1 send latest, 2 send all pending */
  pn?: number;
  /** latestNotify */
  ln?: boolean;
  /** notificationContentType: 1 all attributes, 2 modified attributes, 3 resource ID, 4 trigger payload, 5 time series notification */
  nct: number;
  /** subscriberURI */
  su?: string;
  /** notificationStatsEnable */
  nse?: boolean;
  /** notificationStatsInfo */
  nsi?: NotificationStatsInfo[];
}

export interface EventNotificationCriteria {
  /** createdBefore */
  crb?: string;
  /** createdAfter */
  cra?: string;
  /** modifiedSince */
  ms?: string;
  /** unmodifiedSince */
  us?: string;
  /** stateTagSmaller */
  sts?: number;
  /** stateTagBigger */
  stb?: number;
  /** expireBefore */
  exb?: string;
  /** expireAfter */
  exa?: string;
  /** sizeAbove */
  sza?: number;
  /** sizeBelow */
  szb?: number;
  /** operationMonitor */
  om?: OperationMonitor[];
  /** attribute */
  atr?: string[];
  /** notificationEventType: 1 updated, 2 deleted, 3 child created, 4 child deleted, 5 retrieved without child, 6 trigger received, 7 blocking update, 8 missing data */
  net?: number[];
  /** missingData */
  md?: MissingData;
  /** filterOperation: 1 AND, 2 OR, 3 XOR */
  fo?: number;
  /** childResourceType */
  chty?: number[];
}

export interface OperationMonitor {
  /** operations */
  ops?: number;
  /** originator */
  or?: string;
}

export interface MissingData {
  /** number */
  num: number;
  /** duration */
  dur: string;
}

export interface BatchNotify {
  /** number */
  num?: number;
  /** duration */
  dur?: string;
}

export interface NotificationStatsInfo {
  /** target */
  tg: string;
  /** requestsSent */
  rqs: number;
  /** responsesReceived */
  rsr: number;
  /** notificationEventCount */
  noec: number;
}

export interface Notification {
  /** notificationEvent */
  nev?: NotificationEvent;
  /** verificationRequest */
  vrq?: boolean;
  /** subscriptionDeletion */
  sud?: boolean;
  /** subscriptionReference */
  sur?: string;
  /** creator */
  cr?: string;
  /** notificationForwardingURI */
  nfu?: string;
}

export interface NotificationEvent {
  /** representation */
  rep?: Content;
  /** operationMonitor */
  om?: OperationMonitor;
  /** notificationEventType: 1 updated, 2 deleted, 3 child created, 4 child deleted, 5 retrieved without child, 6 trigger received, 7 blocking update, 8 missing data */
  net?: number;
}

export interface AggregatedNotification {
  /** notification */
  'm2m:sgn': Notification[];
}

export interface AggregatedResponse {
  /** responsePrimitive */
  'm2m:rsp'?: ResponsePrimitive[];
}

export interface AddressedResource {
  /** URI */
  uri: string;
}

export interface ResourceReferenceList {
  /** resourceRef */
  rrf?: ChildReference[];
}

export interface ChildReference {
  /** name */
  nm: string;
  /** type */
  typ: number;
  /** specializationID */
  spid?: string;
  /** value */
  val: string;
}

interface Rules {
  'm2m:acp': {
    resource: AccessControlPolicy;
    mandatory: 'pv' | 'pvs';
    optional: 'rn' | 'lbl' | 'et';
    updatable: 'lbl' | 'et' | 'pv' | 'pvs';
  };
  'm2m:ae': {
    resource: Ae;
    mandatory: 'api' | 'rr';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'cstn' | 'apn' | 'poa' | 'or' | 'nl' | 'csz' | 'srv';
    updatable: 'lbl' | 'acpi' | 'et' | 'cstn' | 'apn' | 'poa' | 'or' | 'nl' | 'rr' | 'csz' | 'srv';
  };
  'm2m:cnt': {
    resource: Container;
    mandatory: never;
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'cstn' | 'cr' | 'mni' | 'mbs' | 'mia' | 'or' | 'disr';
    updatable: 'lbl' | 'acpi' | 'et' | 'cstn' | 'mni' | 'mbs' | 'mia' | 'or' | 'disr';
  };
  'm2m:cin': {
    resource: ContentInstance;
    mandatory: 'con';
    optional: 'rn' | 'lbl' | 'et' | 'cr' | 'cnf' | 'or';
    updatable: never;
  };
  'm2m:cb': { resource: CseBase; mandatory: never; optional: 'rn' | 'lbl' | 'acpi'; updatable: 'lbl' | 'acpi' };
  'm2m:grp': {
    resource: Group;
    mandatory: 'mnm' | 'mid';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'cstn' | 'cr' | 'mt' | 'macp' | 'csy' | 'gn';
    updatable: 'lbl' | 'acpi' | 'et' | 'cstn' | 'mnm' | 'mid' | 'macp' | 'gn';
  };
  'm2m:pch': { resource: PollingChannel; mandatory: never; optional: 'rn' | 'lbl' | 'et'; updatable: 'lbl' | 'et' };
  'm2m:csr': {
    resource: RemoteCse;
    mandatory: 'cb' | 'rr';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'cstn' | 'cst' | 'poa' | 'csi' | 'csz' | 'dcse' | 'srv';
    updatable: 'lbl' | 'acpi' | 'et' | 'cstn' | 'poa' | 'rr' | 'csz' | 'dcse' | 'srv';
  };
  'm2m:req': { resource: RequestResource; mandatory: never; optional: 'rn' | 'acpi'; updatable: 'acpi' };
  'm2m:sub': {
    resource: Subscription;
    mandatory: 'nu';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'cstn' | 'cr' | 'enc' | 'exc' | 'bn' | 'pn' | 'ln' | 'nct' | 'su' | 'nse';
    updatable: 'lbl' | 'acpi' | 'et' | 'cstn' | 'enc' | 'exc' | 'nu' | 'bn' | 'pn' | 'ln' | 'nct' | 'nse';
  };
}

/** The root element of a resource, such as `m2m:cnt`. */
export type ResourceRoot = keyof Rules;

/** A whole resource, as a CSE returns it. */
export type Resource<R extends ResourceRoot = ResourceRoot> = Rules[R]['resource'];

type Nullable<T> = { [K in keyof T]?: T[K] | null };

/** What a create may carry. */
export type CreateAttributes<R extends ResourceRoot> = Pick<Resource<R>, Rules[R]['mandatory'] & keyof Resource<R>> &
  Nullable<Pick<Resource<R>, Rules[R]['optional'] & keyof Resource<R>>>;

/** What an update may carry. Null removes an attribute. */
export type UpdateAttributes<R extends ResourceRoot> = Nullable<
  Pick<Resource<R>, Rules[R]['updatable'] & keyof Resource<R>>
>;
