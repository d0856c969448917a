// Generated from the model by `npm run generate`. Do not edit.
import type { Content, RequestPrimitive, ResponsePrimitive } from '../primitives.js';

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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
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
  /** accessControlLocationRegion */
  aclr?: LocationRegion;
}

export interface AddressRanges {
  /** ipv4Addresses */
  ipv4?: string[];
  /** ipv6Addresses */
  ipv6?: string[];
}

export interface LocationRegion {
  /** circRegion */
  accr?: number[];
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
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

export interface Location {
  /** type: 1 Point, 2 LineString, 3 Polygon, 4 MultiPoint, 5 MultiLineString, 6 MultiPolygon */
  typ: number;
  /** coordinates */
  crd: string;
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** maxNrOfInstances */
  mni?: number;
  /** maxByteSize */
  mbs?: number;
  /** maxByteSizePerInstance */
  mbis?: number;
  /** maxInstanceAge */
  mia?: number;
  /** currentNrOfInstances */
  cni: number;
  /** currentByteSize */
  cbs: number;
  /** locationID */
  li?: string;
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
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
  /** deletionCnt */
  dcnt?: number;
  /** dataGenerationTime */
  dgt?: string;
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** creator */
  cr?: string;
  /** memberType */
  mt: number;
  /** specializationType */
  spty?: unknown;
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
  /** notifyAggregation */
  nar?: BatchNotify;
}

export interface BatchNotify {
  /** number */
  num?: number;
  /** duration */
  dur?: string;
}

export interface NodeResource {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** nodeID */
  ni: string;
  /** hostedCSELink */
  hcl?: string;
  /** hostedAELinks */
  hael?: string[];
  /** hostedServiceLinks */
  hsl?: string[];
  /** mgmtClientAddress */
  mgca?: string;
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
  /** requestAggregation */
  rqag?: boolean;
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
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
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
  /** nodeLink */
  nl?: string;
  /** contentSerialization */
  csz?: string[];
  /** descendantCSEs */
  dcse?: string[];
  /** supportedReleaseVersions */
  srv?: string[];
  /** serviceProviderID */
  spi?: string;
  /** IN-CSE-ID */
  ici?: string;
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
  /** semanticsFilter */
  smf?: string[];
  /** geometryType: 1 Point, 2 LineString, 3 Polygon, 4 MultiPoint, 5 MultiLineString, 6 MultiPolygon */
  gmty?: number;
  /** geometry */
  geom?: string;
  /** geoSpatialFunction: 1 within, 2 contains, 3 intersects */
  gsf?: number;
  /** level */
  lvl?: number;
  /** offset */
  ofst?: number;
  /** applyRelativePath */
  arp?: string;
  /** latest */
  la?: number;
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
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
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
  /** groupID */
  gpi?: string;
  /** notificationForwardingURI */
  nfu?: string;
  /** batchNotify */
  bn?: BatchNotify;
  /** rateLimit */
  rl?: RateLimit;
  /** preSubscriptionNotify */
  psn?: number;
  /** pendingNotification: 1 send latest, 2 send all pending */
  pn?: number;
  /** notificationStoragePriority */
  nsp?: number;
  /** latestNotify */
  ln?: boolean;
  /** notificationContentType: 1 all attributes, 2 modified attributes, 3 resource ID, 4 trigger payload, 5 time series notification */
  nct: number;
  /** notificationEventCat: 2 immediate, 3 best effort, 4 latest */
  nec?: number;
  /** subscriberURI */
  su?: string;
  /** associatedCrossResourceSub */
  acrs?: string[];
  /** notificationStatsEnable */
  nse?: boolean;
  /** notificationStatsInfo */
  nsi?: NotificationStatsInfo[];
  /** enableEventNotificationOriginator */
  eeno?: boolean;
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
  /** originator */
  org?: string;
}

export interface MissingData {
  /** number */
  num: number;
  /** duration */
  dur: string;
}

export interface RateLimit {
  /** maxNrOfNotify */
  mnn: number;
  /** timeWindow */
  tww: string;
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

export interface TimeSeries {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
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
  /** periodicInterval */
  pei?: number;
  /** periodicIntervalDelta */
  peid?: number;
  /** missingDataDetect */
  mdd: boolean;
  /** missingDataMaxNr */
  mdn?: number;
  /** missingDataList */
  mdlt?: string[];
  /** missingDataCurrentNr */
  mdc: number;
  /** missingDataDetectTimer */
  mdt?: number;
  /** ontologyRef */
  or?: string;
  /** contentInfo */
  cnf?: string;
}

export interface TimeSeriesInstance {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dataGenerationTime */
  dgt: string | number;
  /** content */
  con: unknown;
  /** sequenceNr */
  snr?: number;
  /** contentSize */
  cs: number;
}

export interface FlexContainerInstance {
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
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** contentSize */
  cs: number;
  /** originator */
  org: string;
}

export interface Schedule {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** scheduleElement */
  se: ScheduleEntries;
  /** networkCoordinated */
  nco?: boolean;
}

export interface ScheduleEntries {
  /** scheduleEntry */
  sce: string[];
}

export interface LocationPolicy {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** locationSource: 1 network based, 2 device based, 3 sharing based */
  los: number;
  /** locationInformationType: 1 position fix, 2 geo-fence event */
  lit: number;
  /** locationUpdatePeriod */
  lou?: string[];
  /** locationTargetID */
  lot?: string;
  /** locationServer */
  lor?: string;
  /** locationContainerID */
  loi: string;
  /** locationContainerName */
  lon?: string;
  /** locationStatus */
  lost: string;
  /** geographicalTargetArea */
  gta?: unknown;
  /** geofenceEventCriteria: 1 entering, 2 leaving, 3 inside, 4 outside */
  gec?: number;
  /** authID */
  aid?: string;
  /** retrieveLastKnownLocation */
  rlkl?: boolean;
  /** locationUpdateEventCriteria: 0 location change */
  luec?: number;
}

export interface SemanticDescriptor {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** creator */
  cr?: string;
  /** descriptorRepresentation: 1 IRI, 2 OWL functional style, 3 OWL/XML, 4 RDF/XML, 5 Turtle, 6 Manchester, 7 JSON-LD */
  dcrp: number;
  /** semanticOpExec */
  soe?: string;
  /** descriptor */
  dsp: string;
  /** ontologyRef */
  or?: string;
  /** relatedSemantics */
  rels?: string[];
  /** semanticValidated */
  svd?: boolean;
  /** validationEnable */
  vlde?: boolean;
}

export interface Action {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** creator */
  cr?: string;
  /** actionPriority */
  apy?: number;
  /** subjectResourceID */
  sri?: string;
  /** evalCriteria */
  evc?: EvalCriteria;
  /** evalMode: 0 off, 1 once, 2 periodic, 3 continuous */
  evm: number;
  /** evalControlParam */
  ecp?: number;
  /** dependencies */
  dep?: string[];
  /** objectResourceID */
  orc: string;
  /** actionPrimitive */
  apv: RequestPrimitive;
  /** actionResult */
  air?: ResponsePrimitive;
}

export interface EvalCriteria {
  /** subject */
  sbjt: string;
  /** operator: 1 equal, 2 not equal, 3 greater than, 4 less than, 5 greater or equal, 6 less or equal */
  optr: number;
  /** threshold */
  thld: unknown;
}

export interface Dependency {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** creator */
  cr?: string;
  /** sufficient */
  sfc: boolean;
  /** evalCriteria */
  evc: EvalCriteria;
  /** referencedResourceID */
  rri: string;
}

export interface TimeSyncBeacon {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** beaconRequester */
  bcnr?: string;
  /** beaconCriteria: 1 periodic, 2 loss of synchronization */
  bcnc: number;
  /** beaconInterval */
  bcni?: string;
  /** beaconThreshold */
  bcnt?: string | number;
  /** beaconNotificationURIs */
  bcnu: string[];
}

export interface AeContactList {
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
  /** numberImpactedCSEs */
  nic: number;
}

export interface AeContactListPerCse {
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
  /** CSE-ID */
  csi: string;
  /** AE-IDList */
  ail: string[];
}

export interface DynamicAuthorizationConsultation {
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
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** dynamicAuthorizationEnabled */
  dae: boolean;
  /** dynamicAuthorizationPoA */
  dap: string[];
  /** dynamicAuthorizationLifetime */
  dal?: string;
}

export interface ServiceSubscriptionProfile {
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
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
}

export interface ServiceSubscribedNode {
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
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** nodeID */
  ni: string;
  /** CSE-ID */
  csi?: string;
  /** deviceIdentifier */
  di?: string[];
  /** ruleLinks */
  rlk?: string[];
}

export interface ServiceSubscribedAppRule {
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
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** applicableCredIDs */
  apci?: string[];
  /** allowedApp-IDs */
  aai?: string[];
  /** allowedAEs */
  aae?: string[];
}

export interface CrossResourceSubscription {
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
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** creator */
  cr?: string;
  /** regularResourcesAsTarget */
  rrat?: string[];
  /** subscriptionResourcesAsTarget */
  srat?: string[];
  /** regularResourcesAsTargetSubscriptions */
  rrats?: string[];
  /** timeWindowType: 1 periodic window, 2 sliding window */
  twt: number;
  /** timeWindowSize */
  tws: string;
  /** eventNotificationCriteriaSet */
  encs?: EventNotificationCriteriaSet;
  /** notificationEventCat: 2 immediate, 3 best effort, 4 latest */
  nec?: number;
  /** expirationCounter */
  exc?: number;
  /** notificationURI */
  nu: string[];
  /** subscriberURI */
  su?: string;
  /** notificationStatsEnable */
  nse?: boolean;
  /** notificationStatsInfo */
  nsi?: NotificationStatsInfo[];
  /** eventEvaluationMode: 1 all events present, 2 all or some events present, 3 all or some events missing, 4 all events missing, 5 some events missing */
  eem?: number;
}

export interface EventNotificationCriteriaSet {
  /** eventNotificationCriteriaEntry */
  encn?: EventNotificationCriteria[];
  /** eventNotificationCriteria */
  enc?: EventNotificationCriteria[];
}

export interface NotificationTargetMgmtPolicyRef {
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
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** notificationTargetURI */
  ntu: string[];
  /** notificationPolicyID */
  npi?: string;
}

export interface NotificationTargetPolicy {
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
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** creator */
  cr?: string;
  /** action: 1 accept, 2 reject, 3 seek authorization, 4 inform only */
  acn: number;
  /** policyLabel */
  plbl?: string;
  /** rulesRelationship: 1 AND, 2 OR */
  rrs?: number;
}

export interface PolicyDeletionRules {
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
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** deletionRules */
  dr?: DeletionContexts;
  /** deletionRulesRelation: 1 AND, 2 OR */
  drr?: number;
}

export interface DeletionContexts {
  /** timeOfDay */
  tod?: string[];
  /** locationRegions */
  lr?: LocationRegion[];
}

export interface MgmtFirmware {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1001 firmware */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** version */
  vr: string;
  /** firmwareName */
  fwn: string;
  /** URL */
  url: string;
  /** update */
  ud: boolean;
  /** updateStatus */
  uds: ActionStatus;
}

export interface ActionStatus {
  /** action */
  acn?: string;
  /** status: 0 uninitialized, 1 successful, 2 failure, 3 in process */
  sus?: number;
}

export interface MgmtSoftware {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1002 software */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** version */
  vr: string;
  /** softwareName */
  swn: string;
  /** URL */
  url: string;
  /** install */
  in: boolean;
  /** uninstall */
  un: boolean;
  /** installStatus */
  ins: ActionStatus;
  /** activate */
  act: boolean;
  /** deactivate */
  dea: boolean;
  /** activeStatus */
  acts: ActionStatus;
}

export interface MgmtMemory {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1003 memory */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** memAvailable */
  mma: number;
  /** memTotal */
  mmt: number;
}

export interface MgmtAreaNwkInfo {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1004 areaNwkInfo */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** areaNwkType */
  ant: string;
  /** listOfDevices */
  ldv?: string[];
}

export interface MgmtAreaNwkDeviceInfo {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1005 areaNwkDeviceInfo */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** devID */
  dvd: string;
  /** devType */
  dvt: string;
  /** areaNwkId */
  awi: string;
  /** sleepInterval */
  sli?: number;
  /** sleepDuration */
  sld?: number;
  /** devStatus */
  ss?: string;
  /** listOfNeighbors */
  lnh?: string[];
}

export interface MgmtBattery {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1006 battery */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** batteryLevel */
  btl: number;
  /** batteryStatus: 1 normal, 2 charging, 3 charging complete, 4 damaged, 5 low, 6 not installed, 7 unknown */
  bts: number;
}

export interface MgmtDeviceInfo {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1007 deviceInfo */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** deviceLabel */
  dlb: string;
  /** manufacturer */
  man: string;
  /** manufacturerDetailsLink */
  mfdl?: string;
  /** manufacturingDate */
  mfd?: string;
  /** model */
  mod: string;
  /** subModel */
  smod?: string;
  /** deviceType */
  dty: string;
  /** deviceName */
  dvnm?: string;
  /** fwVersion */
  fwv?: string;
  /** swVersion */
  swv?: string;
  /** hwVersion */
  hwv?: string;
  /** osVersion */
  osv?: string;
  /** country */
  cnty?: string;
  /** location */
  loc?: string;
  /** systemTime */
  syst?: string;
  /** supportURL */
  spur?: string;
  /** presentationURL */
  purl?: string;
  /** protocol */
  ptl?: string[];
}

export interface MgmtDeviceCapability {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1008 deviceCapability */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** capabilityName */
  can: string;
  /** attached */
  att: boolean;
  /** capabilityActionStatus */
  cas: ActionStatus;
  /** currentState */
  cus: boolean;
  /** enable */
  ena: boolean;
  /** disable */
  dis: boolean;
}

export interface MgmtReboot {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1009 reboot */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** reboot */
  rbo: boolean;
  /** factoryReset */
  far: boolean;
}

export interface MgmtEventLog {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1010 eventLog */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** logTypeId: 1 system, 2 security, 3 event, 4 trace, 5 panic */
  lgt: number;
  /** logData */
  lgd: string;
  /** logStatus: 1 started, 2 stopped, 3 unknown, 4 not present, 5 error */
  lgst: number;
  /** logStart */
  lga: boolean;
  /** logStop */
  lgo: boolean;
}

export interface MgmtDataCollection {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1021 dataCollection */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** containerPath */
  cntp: string;
  /** reportingSchedule */
  rpsc?: DeviceSchedule[];
  /** measurementSchedule */
  mesc?: DeviceSchedule[];
  /** measurementInterval */
  meil?: number;
}

export interface DeviceSchedule {
  /** scheduleEntry */
  sce: string[];
}

export interface MgmtMyCertFileCred {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1023 myCertFileCred */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** SUIDs */
  suids: number[];
  /** myCertFileFormat */
  mcff: string;
  /** myCertFileContent */
  mcfc: string;
}

export interface MgmtWifiClient {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1028 wifiClient */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** ssid */
  ssid: string;
  /** credentials */
  wcrds?: WifiCredentials;
  /** macAddress */
  maca?: string;
  /** channel */
  chanl?: string;
  /** connectionStatus: 0 disconnected, 1 connected, 2 idle, 3 no SSID available, 4 scan completed, 5 failed, 6 lost */
  cons?: number;
  /** scan */
  scan: boolean;
  /** scanResult */
  scanr?: string[];
  /** update */
  ud: boolean;
  /** toggleRadioStatus */
  trdst: boolean;
  /** radioStatus */
  rdst: boolean;
}

export interface WifiCredentials {
  /** encryptionType: 1 none, 2 WEP, 3 WPA personal, 4 WPA2 personal, 5 WPA3 personal, 6 WPA enterprise, 7 WPA2 enterprise, 8 WPA3 enterprise */
  enct: number;
  /** username */
  unm?: string;
  /** password */
  pwd?: string;
  /** wepKey */
  wepk?: string;
  /** wpaPsk */
  wpap?: string;
}

export interface MgmtCredentials {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1029 credentials */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** purpose */
  pur?: string;
  /** credentialID */
  crid?: string;
  /** credentialSecret */
  crse?: string;
  /** credentialToken */
  crtk?: string;
}

export interface MgmtSIM {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1030 SIM */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** imsi */
  imsi?: string;
  /** iccid */
  icid: string;
  /** simStatus: 0 inactive, 1 active */
  sist?: number;
  /** simType: 0 UICC, 1 removable eUICC, 2 fixed eUICC, 3 iUICC */
  sity?: number;
  /** serviceProviderName */
  spn?: string;
}

export interface MgmtMobileNetwork {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** mgmtDefinition: 1031 mobileNetwork */
  mgd: number;
  /** objectIDs */
  obis?: string[];
  /** objectPaths */
  obps?: string[];
  /** description */
  dc?: string;
  /** cellularNetworkBearer: 0 GSM, 1 TD-SCDMA, 2 WCDMA, 3 CDMA2000, 4 WiMAX, 5 LTE-TDD, 6 LTE-FDD, 7 NB-IoT */
  cnb: number;
  /** radioSignalStrength */
  rss?: number;
  /** linkQuality */
  liqu?: number;
  /** ipAddresses */
  ipad?: DeviceAddress[];
  /** routerIPAddresses */
  ripa?: DeviceAddress[];
  /** apn */
  apna?: string;
  /** cellID */
  ceid?: number;
  /** smnc */
  smnc?: number;
  /** smcc */
  smcc?: number;
  /** lac */
  lac?: number;
  /** coverageEnhancementLevel */
  coel?: number;
}

export interface DeviceAddress {
  /** ipv4Address */
  ip4?: string;
  /** ipv6Address */
  ip6?: string;
}

export interface HdDeviceLight {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** nodeLink */
  nodLk?: string;
  /** flexNodeLink */
  flNLk?: string;
}

export interface HdDeviceSwitch {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** nodeLink */
  nodLk?: string;
  /** flexNodeLink */
  flNLk?: string;
}

export interface HdDeviceThermometer {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** nodeLink */
  nodLk?: string;
  /** flexNodeLink */
  flNLk?: string;
}

export interface HdBinarySwitch {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** powerState */
  powSe?: boolean;
  /** powerState */
  powerSe?: boolean;
}

export interface HdDoorLock {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** lock */
  lock?: boolean;
}

export interface HdBrightness {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** brightness */
  brigs?: number;
}

export interface HdColour {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** red */
  red?: number;
  /** green */
  green?: number;
  /** blue */
  blue?: number;
}

export interface HdColourSaturation {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** colourSaturation */
  colSn?: number;
}

export interface HdFaultDetection {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** status */
  sus?: boolean;
  /** code */
  code?: number;
  /** description */
  dc?: string;
}

export interface HdMotionSensor {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** alarm */
  alarm?: boolean;
  /** silentTime */
  silTe?: number;
  /** sensitivity */
  sensy?: number;
}

export interface HdRelativeHumidity {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** relativeHumidity */
  relHy?: number;
  /** desiredHumidity */
  desHy?: number;
}

export interface HdRunState {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** currentMachineState */
  cuMSe?: number;
  /** machineStates */
  macSs?: number[];
  /** currentJobState */
  cuJSe?: number;
  /** jobStates */
  jobSs?: number[];
  /** progressPercentage */
  proPe?: number;
}

export interface HdTemperature {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** currentTemperature */
  curT0?: number;
  /** targetTemperature */
  tarTe?: number;
  /** unit */
  unit?: number;
  /** minValue */
  minVe?: number;
  /** maxValue */
  maxVe?: number;
  /** stepValue */
  steVe?: number;
}

export interface CodDeviceLight {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** nodeLink */
  nodLk?: string;
  /** flexNodeLink */
  flNLk?: string;
}

export interface CodDeviceSwitch {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** nodeLink */
  nodLk?: string;
  /** flexNodeLink */
  flNLk?: string;
}

export interface CodDeviceThermometer {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** nodeLink */
  nodLk?: string;
  /** flexNodeLink */
  flNLk?: string;
}

export interface CodAirQualitySensor {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** monitoringEnabled */
  monEd?: boolean;
  /** pm1 */
  pm1?: number;
  /** pm25 */
  pm25?: number;
  /** pm10 */
  pm10?: number;
  /** tsp */
  tsp?: number;
  /** odor */
  odor?: number;
  /** humidity */
  humiy?: number;
  /** temperature */
  tempe?: number;
  /** airPressure */
  airPe?: number;
  /** co */
  co?: number;
  /** co2 */
  co2?: number;
  /** ch2o */
  ch2o?: number;
  /** voc */
  voc?: number;
  /** no2 */
  no2?: number;
  /** so2 */
  so2?: number;
  /** o3 */
  o3?: number;
  /** noise */
  noise?: number;
  /** windDirection */
  winDn?: number;
  /** windSpeed */
  winSd?: number;
}

export interface CodBinarySwitch {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** powerState */
  powSe?: boolean;
  /** state */
  state?: boolean;
}

export interface CodBrightness {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** brightness */
  brigs?: number;
}

export interface CodColour {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** red */
  red?: number;
  /** green */
  green?: number;
  /** blue */
  blue?: number;
}

export interface CodColourSaturation {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** colourSaturation */
  colSn?: number;
}

export interface CodFaultDetection {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** status */
  sus?: boolean;
  /** code */
  code?: number;
  /** description */
  dc?: string;
}

export interface CodLock {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** lock */
  lock?: boolean;
}

export interface CodMotionSensor {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** alarm */
  alarm?: boolean;
  /** silentTime */
  silTe?: number;
  /** sensitivity */
  sensy?: number;
}

export interface CodRelativeHumidity {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** relativeHumidity */
  relHy?: number;
  /** desiredHumidity */
  desHy?: number;
}

export interface CodRunState {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** currentMachineState */
  cuMSe?: number;
  /** machineStates */
  macSs?: number[];
  /** currentJobState */
  cuJSe?: number;
  /** jobStates */
  jobSs?: number[];
  /** progressPercentage */
  proPe?: number;
}

export interface CodTemperature {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** dataGenerationTime */
  dgt?: string;
  /** currentTemperature */
  curT0?: number;
  /** targetTemperature */
  tarTe?: number;
  /** unit */
  unit?: number;
  /** minValue */
  minVe?: number;
  /** maxValue */
  maxVe?: number;
  /** stepValue */
  steVe?: number;
}

export interface GenericInterworkingService {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** serviceName */
  gisn: string;
  /** inputDataPointLinks */
  giip?: DataLinks;
  /** outputDataPointLinks */
  giop?: DataLinks;
}

export interface DataLinks {
  /** dataLinkEntry */
  dle?: DataLink[];
}

export interface DataLink {
  /** name */
  nm: string;
  /** dataContainerID */
  dcid: string;
  /** attributeName */
  atn?: string;
}

export interface GenericInterworkingOperationInstance {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** operationName */
  gion: string;
  /** operationState */
  gios: string;
  /** inputDataPointLinks */
  giip?: DataLinks;
  /** outputDataPointLinks */
  giop?: DataLinks;
  /** inputLinks */
  giil?: DataLinks;
  /** outputLinks */
  giol?: DataLinks;
}

export interface SvcObjWrapper {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
}

export interface SvcFwWrapper {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
}

export interface AllJoynApp {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** direction: 1 AllJoyn to oneM2M, 2 oneM2M to AllJoyn */
  dir: number;
}

export interface AllJoynSvcObject {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** objectPath */
  ajop: string;
  /** enable */
  ena: boolean;
}

export interface AllJoynInterface {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** interfaceIntrospectXmlRef */
  ajir: string;
}

export interface AllJoynMethod {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
}

export interface AllJoynMethodCall {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** input */
  inp?: string;
  /** callStatus */
  clst?: string;
  /** output */
  out?: string;
}

export interface AllJoynProperty {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
  /** currentValue */
  crv: string;
  /** requestedValue */
  rqv?: string;
}

export interface FlexContainer {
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
  /** announceTo */
  at?: string[];
  /** announcedAttribute */
  aa?: string[];
  /** announceSyncType: 1 one way, 2 both ways */
  ast?: number;
  /** dynamicAuthorizationConsultationIDs */
  daci?: string[];
  /** custodian */
  cstn?: string;
  /** location */
  loc?: Location;
  /** stateTag */
  st: number;
  /** creator */
  cr?: string;
  /** containerDefinition */
  cnd: string;
  /** ontologyRef */
  or?: string;
  /** contentSize */
  cs: number;
  /** nodeLink */
  nl?: string;
  /** flexContainerInstanceEnabled */
  fcied?: boolean;
  /** maxNrOfInstances */
  mni?: number;
  /** maxInstanceAge */
  mia?: number;
  /** maxByteSize */
  mbs?: number;
  /** currentNrOfInstances */
  cni?: number;
  /** currentByteSize */
  cbs?: number;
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
  /** notificationTarget */
  ntt?: string;
  /** targetRemovalRequest */
  trr?: boolean;
  /** targetRemovalAllowance */
  tra?: boolean;
  /** AEReferenceIDChange */
  aerid?: boolean;
  /** trackingID1 */
  tid1?: string;
  /** trackingID2 */
  tid2?: string;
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

export interface TimeSeriesNotification {
  /** missingDataList */
  mdlt: string[];
  /** missingDataCurrentNr */
  mdc: number;
}

export interface TimeSyncBeaconNotification {
  /** timeSyncBeaconReference */
  tbr: string;
  /** currentTime */
  ctm: string;
}

export interface SecurityInfo {
  /** securityInfoType: 1 authorization request, 2 authorization response */
  sit: number;
  /** dasRequest */
  dreq?: AuthorizationRequest;
  /** dasResponse */
  dres?: AuthorizationResponse;
}

export interface AuthorizationRequest {
  /** originator */
  or: string;
  /** targetedResourceType */
  trt?: number;
  /** operation */
  op: number;
  /** requestTimestamp */
  rts?: string | number;
  /** targetedResourceID */
  trid: string;
  /** proposedPrivilegesLifetime */
  ppl?: string | number;
}

export interface AuthorizationResponse {
  /** dynamicACPInfo */
  dai?: DynamicPolicy;
}

export interface DynamicPolicy {
  /** grantedPrivileges */
  gp?: Privileges;
  /** privilegesLifetime */
  pl?: string | number;
}

/** The copy of a resource on another CSE. `lnk` is the original's address. */
type Announced<T, Lacking extends string> = Pick<Container, 'rn' | 'ty' | 'ri' | 'pi' | 'ct' | 'lt' | 'et'> & {
  lnk: string;
} & Partial<Omit<T, 'at' | 'aa' | 'cstn' | 'cr' | 'st' | 'cs' | Lacking>>;

interface Copy<T, Lacking extends string = never> {
  resource: Announced<T, Lacking>;
  mandatory: 'lnk';
  optional: keyof T;
  updatable: keyof T;
}

type Timed = {
  /** dataGenerationTime */
  dgt?: string;
};

type Linked = {
  /** nodeLink */
  nodLk?: string;
  /** flexNodeLink */
  flNLk?: string;
};

/** The data points of TS-0023's classes that have no type of their own name. */
interface DataPoints {
  /** deviceAirConditioner */
  'hd:deACr': Linked;
  /** deviceAirHeater */
  'hd:deAHr': Linked;
  /** deviceAirPurifier */
  'hd:deAPr': Linked;
  /** deviceBottleWarmer */
  'hd:deBWr': Linked;
  /** deviceClothesDryer */
  'hd:deCDr': Linked;
  /** deviceClothesWasher */
  'hd:deCWr': Linked;
  /** deviceClothesWasherDryer */
  'hd:dCWDr': Linked;
  /** deviceCoffeeMachine */
  'hd:deCMe': Linked;
  /** deviceCookerHood */
  'hd:deCHd': Linked;
  /** deviceCooktop */
  'hd:devCp': Linked;
  /** deviceDehumidifier */
  'hd:devDr': Linked;
  /** deviceDigitalGallery */
  'hd:deDGy': Linked;
  /** deviceDishWasher */
  'hd:deDWr': Linked;
  /** deviceFan */
  'hd:devFn': Linked;
  /** deviceFoodProbe */
  'hd:deFPe': Linked;
  /** deviceFreezer */
  'hd:devFr': Linked;
  /** deviceGarbageDisposal */
  'hd:deGDp': Linked;
  /** deviceHomeCCTV */
  'hd:dHCCT': Linked;
  /** deviceHumidifier */
  'hd:devHr': Linked;
  /** deviceJuicer */
  'hd:devJr': Linked;
  /** deviceKettle */
  'hd:devKe': Linked;
  /** deviceMicrogeneration */
  'hd:devMn': Linked;
  /** deviceOven */
  'hd:devOn': Linked;
  /** deviceRefrigerator */
  'hd:devRr': Linked;
  /** deviceRiceCooker */
  'hd:deRC0': Linked;
  /** deviceRobotCleaner */
  'hd:deRCr': Linked;
  /** deviceSecurityPanel */
  'hd:deSPl': Linked;
  /** deviceSetTopBox */
  'hd:dSTBx': Linked;
  /** deviceShoesWasher */
  'hd:deSWr': Linked;
  /** deviceSteamCloset */
  'hd:deSCt': Linked;
  /** deviceStorageBattery */
  'hd:deSBy': Linked;
  /** deviceTelevision */
  'hd:devTn': Linked;
  /** deviceWaterHeater */
  'hd:deWHr': Linked;
  /** deviceWaterPurifier */
  'hd:deWPr': Linked;
  /** deviceWindowShade */
  'hd:deWSe': Linked;
  /** device3DDisplay */
  'cod:deDDy': Linked;
  /** device3DPrinter */
  'cod:deDPr': Linked;
  /** device3DScanner */
  'cod:deDSr': Linked;
  /** deviceAirQualityMonitor */
  'cod:dAQMr': Linked;
  /** deviceAudioReceiver */
  'cod:deARr': Linked;
  /** deviceCamera */
  'cod:devCa': Linked;
  /** deviceDoor */
  'cod:devD0': Linked;
  /** deviceDoorLock */
  'cod:deDLk': Linked;
  /** deviceGenericSensor */
  'cod:deGSr': Linked;
  /** deviceMultiFunctionPrinter */
  'cod:dMFPr': Linked;
  /** devicePrinter */
  'cod:devPr': Linked;
  /** deviceScanner */
  'cod:devSr': Linked;
  /** deviceServiceButton */
  'cod:deSBn': Linked;
  /** deviceSmartPlug */
  'cod:deSPg': Linked;
  /** deviceThermostat */
  'cod:devTt': Linked;
  /** deviceWaterValve */
  'cod:deWVe': Linked;
  /** subDevicePowerOutlet */
  'cod:sDPOt': unknown;
  /** acousticSensor */
  'cod:acoSr': Timed & {
    /** loudness */
    louds?: number;
    /** acousticStatus */
    acoSs?: number;
  };
  /** airConJobMode */
  'cod:aCJMe': Timed & {
    /** currentJobMode */
    cuJMe?: number;
    /** currentJobModeName */
    cJMNe?: string;
    /** jobModes */
    jobMs?: number[];
  };
  /** airFlow */
  'cod:airFw': Timed & {
    speed?: number;
    /** minSpeed */
    minSd?: number;
    /** maxSpeed */
    maxSd?: number;
    /** verticalDirection */
    verDn?: number;
    /** supportedVerticalDirection */
    suVDn?: number[];
    /** horizontalDirection */
    horDn?: number;
    /** supportedHorizontalDirection */
    suHDn?: number[];
    /** automode */
    autoe?: boolean;
  };
  /** airPurifierJobMode */
  'cod:aPJMe': Timed & {
    /** currentJobMode */
    cuJMe?: number;
    /** currentJobModeName */
    cJMNe?: string;
    /** jobModes */
    jobMs?: number[];
  };
  /** alarmSpeaker */
  'cod:alaSr': Timed & {
    tone?: number;
    light?: number;
    /** alarmStatus */
    alaSs?: boolean;
  };
  /** anemometer */
  'cod:anemr': Timed & {
    /** windSpeed */
    winSd?: number;
  };
  /** audioVolume */
  'cod:audVe': Timed & {
    /** volumeValue */
    volVe?: number;
    /** stepValue */
    steVe?: number;
    /** maxValue */
    maxVe?: number;
    /** muteEnabled */
    mutEd?: boolean;
    /** saveAudioVolume */
    saAVe?: boolean;
  };
  /** autoDocumentFeeder */
  'cod:auDFr': Timed & {
    /** currentAdfState */
    cuASe?: number;
    /** adfStates */
    adfSs?: number[];
  };
  /** barometer */
  'cod:baror': Timed & {
    alarm?: boolean;
    /** atmosphericPressure */
    atmPe?: number;
    /** minPressureThreshold */
    miPTd?: number;
    /** maxPressureThreshold */
    maPTd?: number;
  };
  /** battery */
  'cod:bat': Timed & {
    /** level */
    lvl?: number;
    /** capacity */
    capay?: number;
    /** rechargeable */
    reche?: boolean;
    /** charging */
    charg?: boolean;
    /** discharging */
    discg?: boolean;
    /** lowBattery */
    lowBy?: boolean;
    /** batteryThreshold */
    batTd?: number;
    /** chargingVoltage */
    chaVe?: number;
    /** chargingAmpere */
    chaAe?: number;
    /** dischargingVoltage */
    disVe?: number;
    /** dischargingAmpere */
    disAe?: number;
    /** batteryMaterial */
    batMl?: number;
    /** batteryShape */
    batSe?: number;
  };
  /** billDeposit */
  'cod:bilDt': Timed & {
    /** depositStatus */
    depSs?: boolean;
    /** balance */
    balae?: number;
    count?: number;
    /** currency */
    curry?: string;
    /** fakeStatus */
    fakSs?: boolean;
  };
  /** billWithdrawal */
  'cod:bilWl': Timed & {
    /** withdrawalStatus */
    witSs?: boolean;
    /** balance */
    balae?: number;
    count?: number;
  };
  /** binaryObject */
  'cod:binOt': Timed & {
    /** object */
    objet?: string;
    /** objectType */
    objTe?: string;
    size?: number;
    hash?: string;
  };
  /** bioElectricalImpedanceAnalysis */
  'cod:bEIAs': Timed & {
    water?: number;
    fat?: number;
    /** muscle */
    musce?: number;
    bone?: number;
    /** visceraFat */
    visFt?: number;
    kcal?: number;
    /** resistance */
    resie?: number;
  };
  /** blender */
  'cod:blenr': Timed & {
    /** useBlender */
    useBr?: boolean;
    /** spinSpeed */
    spiSd?: number;
  };
  /** bodyCompositionAnalyser */
  'cod:boCAr': Timed & {
    /** bodyLength */
    bodLh?: number;
    bmi?: number;
    /** fatFreeMass */
    faFMs?: number;
    /** softLeanMass */
    soLMs?: number;
    /** muscleMass */
    musMs?: number;
    /** basalMetabolism */
    basMm?: number;
    /** impedance */
    impee?: number;
    mass?: number;
    /** bodyWaterMass */
    boWMs?: number;
    /** inorganicSaltMass */
    inSMs?: number;
    /** somatotype */
    somae?: number;
  };
  /** boiler */
  'cod:boilr': Timed & {
    /** status */
    sus?: boolean;
  };
  /** brewing */
  'cod:brewg': Timed & {
    /** cupsNumber */
    cupNr?: number;
    /** strength */
    streh?: number;
  };
  /** cardScanner */
  'cod:carSr': Timed & {
    /** scanStatus */
    scaSs?: boolean;
    /** cardInfo */
    carIo?: string;
  };
  /** cashDispenser */
  'cod:casDr': Timed & {
    /** dispenseStatus */
    disSs?: boolean;
    /** balance */
    balae?: number;
    count?: number;
    /** currency */
    curry?: string;
  };
  /** clock */
  'cod:clock': Timed & {
    /** currentTime */
    curTe?: string;
    /** currentDate */
    curDe?: string;
    /** currentTimeZone */
    cuTZe?: string;
  };
  /** clothesDryerJobMode */
  'cod:cDJMe': Timed & {
    /** currentJobMode */
    cuJMe?: number;
    /** currentJobModeName */
    cJMNe?: string;
    /** jobModes */
    jobMs?: number[];
  };
  /** clothesWasherDryerJobMode */
  'cod:cWDJM': Timed & {
    /** currentJobMode */
    cuJMe?: number;
    /** currentJobModeName */
    cJMNe?: string;
    /** jobModes */
    jobMs?: number[];
  };
  /** clothesWasherJobMode */
  'cod:cWJMe': Timed & {
    /** currentJobMode */
    cuJMe?: number;
    /** currentJobModeName */
    cJMNe?: string;
    /** jobModes */
    jobMs?: number[];
  };
  /** clothesWasherJobModeOption */
  'cod:cWJMO': Timed & {
    /** washTemp */
    wasTp?: number;
    /** soilLevel */
    soiLl?: number;
    /** spinSpeed */
    spiSd?: number;
    /** preWash */
    preWh?: boolean;
    /** speedWash */
    speWh?: boolean;
    /** steamTreat */
    steTt?: boolean;
    /** coldWash */
    colWh?: boolean;
    /** extraRinse */
    extRe?: boolean;
  };
  /** coinDeposit */
  'cod:coiDt': Timed & {
    /** depositStatus */
    depSs?: boolean;
    /** balance */
    balae?: number;
    count?: number;
    /** currency */
    curry?: string;
    /** fakeStatus */
    fakSs?: boolean;
  };
  /** connectivity */
  'cod:conny': Timed & {
    rsrp?: number;
    rsrq?: number;
    /** cellID */
    celID?: number;
    rssi?: number;
    /** signalECL */
    siECL?: number;
    sinr?: number;
    pci?: string;
    /** dailyActivityTime */
    daATe?: number;
    /** dailyNumberOfConnections */
    dNOCs?: number;
    /** commFreqValue */
    coFVe?: number;
    /** currentCycleBeginn */
    cuCBn?: string;
    /** currentCycleVolume */
    cuCVe?: number;
    /** currentCycleTransmissionErrors */
    cCTEs?: number;
    /** minimumCommunicationLatency */
    miCLy?: number;
  };
  /** cookerHoodJobMode */
  'cod:cHJMe': Timed & {
    /** currentJobMode */
    cuJMe?: number;
    /** currentJobModeName */
    cJMNe?: string;
    /** jobModes */
    jobMs?: number[];
  };
  /** credentials */
  'cod:creds': Timed & {
    /** loginName */
    logNe?: string;
    /** password */
    pwd?: string;
    /** token */
    tk?: string;
  };
  /** crossingBarrier */
  'cod:croBr': Timed & {
    /** barrierDefault */
    barDt?: boolean;
    /** barrierStatus */
    barSs?: boolean;
    timer?: string;
  };
  /** dehumidifierJobMode */
  'cod:deJMe': Timed & {
    /** currentJobMode */
    cuJMe?: number;
    /** currentJobModeName */
    cJMNe?: string;
    /** jobModes */
    jobMs?: number[];
  };
  /** dishWasherJobMode */
  'cod:dWJMe': Timed & {
    /** currentJobMode */
    cuJMe?: number;
    /** currentJobModeName */
    cJMNe?: string;
    /** jobModes */
    jobMs?: number[];
  };
  /** disposal */
  'cod:displ': Timed & {
    /** disposalStatus */
    disS0?: boolean;
  };
  /** doorStatus */
  'cod:dooSs': Timed & {
    /** doorState */
    dooSe?: number;
    /** openDuration */
    opeDn?: string;
    /** openAlarm */
    opeAm?: boolean;
  };
  /** electricVehicleConnector */
  'cod:elVCr': Timed & {
    /** status */
    sus?: boolean;
    /** chargingCapacity */
    chaCy?: number;
    /** dischargingCapacity */
    disCy?: number;
  };
  /** energyConsumption */
  'cod:eneCn': Timed & {
    power?: number;
    /** absoluteEnergyConsumption */
    abECn?: number;
    /** roundingEnergyConsumption */
    roECn?: number;
    /** significantDigits */
    sigDs?: number;
    /** multiplyingFactors */
    mulFs?: number;
    /** voltage */
    volte?: number;
    /** current */
    currt?: number;
    /** frequency */
    freqy?: number;
    /** measuringScope */
    meaSe?: string;
  };
  /** energyGeneration */
  'cod:eneGn': Timed & {
    /** powerGenerationData */
    poGDa?: number;
    /** roundingEnergyGeneration */
    roEGn?: number;
    /** significantDigits */
    sigDs?: number;
    /** multiplyingFactors */
    mulFs?: number;
    /** generationSource */
    genSe?: string;
  };
  /** filterInfo */
  'cod:filIo': Timed & {
    /** usedTime */
    useTe?: number;
    /** needsReplacement */
    neeRt?: boolean;
    /** filterLifetime */
    filLe?: number;
  };
  /** foaming */
  'cod:foamg': Timed & {
    /** foamingStrength */
    foaSh?: number;
  };
  /** galleryMode */
  'cod:galMe': Timed & {
    /** displayOrientation */
    disOn?: number;
    /** displayInterval */
    disIl?: number;
    /** displayOrder */
    disOr?: number;
  };
  /** gasChargingControl */
  'cod:gaCCl': Timed & {
    /** billingNumber */
    bilNr?: string;
    /** rechargeCredit */
    recCt?: number;
    /** surplusCredit */
    surCt?: number;
    /** rechargeGas */
    recGs?: number;
    /** surplusGas */
    surGs?: number;
  };
  /** gasMeterAlarm */
  'cod:gaMAm': Timed & {
    /** lowGasAlarm */
    loGAm?: boolean;
    /** lowCreditAlarm */
    loCAm?: boolean;
    /** leakageAlarm */
    leaAm?: boolean;
    /** lockedDownAlarm */
    loDAm?: boolean;
    /** largeFlowAlarm */
    laFAm?: boolean;
    /** magneticDisturb */
    magDb?: boolean;
    /** singleCountAlarm */
    siCAm?: boolean;
  };
  /** gasMeterReportInfo */
  'cod:gMRIo': Timed & {
    /** totalUseValue */
    toUVe?: number;
    /** valveStatus */
    valSs?: boolean;
  };
  /** geoLocation */
  'cod:geoLn': Timed & {
    /** latitude */
    latie?: number;
    /** longitude */
    longe?: number;
    /** altitude */
    altie?: number;
    /** heading */
    headg?: number;
    /** horizontalAccuracy */
    horAy?: number;
    /** verticalAccuracy */
    verAy?: number;
    /** headingAccuracy */
    heaAy?: number;
    /** targetLatitude */
    tarLe?: number;
    /** targetLongitude */
    tarL0?: number;
    /** targetAltitude */
    tarAe?: number;
  };
  /** glucometer */
  'cod:glucr': Timed & {
    /** concentration */
    concn?: number;
    hba1c?: number;
    /** contextExercise */
    conEe?: number;
    /** contextMedication */
    conMn?: number;
    /** contextCarbohydratesAmount */
    coCAt?: number;
    /** contextCarbohydratesSource */
    coCSe?: string;
    /** contextMeal */
    conMl?: string;
    /** contextLocation */
    conLn?: string;
    /** contextTester */
    conTr?: string;
    /** contextHealth */
    conHh?: string;
  };
  /** grinder */
  'cod:grinr': Timed & {
    /** useGrinder */
    useGr?: boolean;
    /** coarseness */
    coars?: number;
    /** grainsRemaining */
    graRg?: number;
  };
  /** headingSensor */
  'cod:heaSr': Timed & {
    /** heading */
    headg?: number;
    /** headingAccuracy */
    heaAy?: number;
  };
  /** heatingZone */
  'cod:heaZe': Timed & {
    /** heatingLevel */
    heaLl?: number;
    /** maxHeatingLevel */
    maHLl?: number;
  };
  /** height */
  'cod:heigt': Timed & {
    /** height */
    heigt?: number;
  };
  /** hotWaterSupply */
  'cod:hoWSy': Timed & { bath?: boolean };
  /** impactSensor */
  'cod:impSr': Timed & {
    /** impactStatus */
    impSs?: boolean;
    /** impactLevel */
    impLl?: number;
    /** impactDirectionHorizontal */
    imDHl?: number;
    /** impactDirectionVertical */
    imDVl?: number;
  };
  /** infraredSensor */
  'cod:infSr': Timed & {
    /** detectedValue */
    detVe?: boolean;
    /** detectedTime */
    detTe?: string;
  };
  /** keepWarm */
  'cod:keeWm': Timed & {
    time?: number;
    /** targetTemperature */
    tarTe?: number;
  };
  /** keypad */
  'cod:keypd': Timed & {
    /** keyNumber */
    keyNr?: number;
  };
  /** liquidLevel */
  'cod:liqLl': Timed & {
    /** liquidLevel */
    liqLl?: number;
  };
  /** liquidRemaining */
  'cod:liqRg': Timed & {
    /** liquidRemaining */
    liqRg?: number;
  };
  /** magneticSensorParameters */
  'cod:maSPs': Timed & {
    /** detectionInterval */
    detIl?: number;
    /** initialMagnetic */
    iniMc?: number;
    /** magneticSensitivityLevel */
    maSLl?: number;
    /** highMagneticAlarm */
    hiMAm?: boolean;
  };
  /** mediaSelect */
  'cod:medSt': Timed & {
    /** mediaID */
    medID?: number;
    /** supportedMediaSources */
    suMSs?: number[];
    /** mediaName */
    medNe?: string;
    /** status */
    sus?: boolean;
    /** mediaType */
    medTe?: number;
  };
  /** numberValue */
  'cod:numVe': Timed & {
    /** numberValue */
    numVe?: number;
    /** minValue */
    minVe?: number;
    /** maxValue */
    maxVe?: number;
    /** defaultValue */
    defVe?: number;
    step?: number;
  };
  /** openLevel */
  'cod:opeLl': Timed & {
    /** openLevel */
    opeLl?: number;
    /** stepValue */
    steVe?: number;
    /** minLevel */
    minLl?: number;
    /** maxLevel */
    maxLl?: number;
  };
  /** operationMode */
  'cod:opeMe': Timed & {
    /** startPause */
    staPe?: boolean;
  };
  /** overcurrentSensor */
  'cod:oveSr': Timed & {
    /** overcurrentStatus */
    oveSs?: boolean;
    /** detectedTime */
    detTe?: string;
    /** duration */
    dur?: number;
  };
  /** oximeter */
  'cod:oximr': Timed & {
    /** oxygenSaturation */
    oxySn?: number;
  };
  /** ozoneMeter */
  'cod:ozoMr': Timed & {
    /** ozoneValuePPM */
    oVPPM?: number;
    /** ozoneValueMG */
    ozVMG?: number;
    /** ozoneStatus */
    ozoSs?: number;
    /** maxValue */
    maxVe?: number;
  };
  /** parkingStatus */
  'cod:parSs': Timed & {
    /** parkingStatus */
    parSs?: boolean;
  };
  /** periodicalReportConfig */
  'cod:peRCg': Timed & {
    /** backoffTime */
    bacTe?: number;
    /** period */
    perid?: number;
    /** retryTimes */
    retTs?: number;
    /** retryInterval */
    retIl?: number;
  };
  /** phoneCall */
  'cod:phoCl': Timed & {
    /** callerID */
    calID?: string;
    /** recipientID */
    recID?: string;
    /** callState */
    calSe?: number;
  };
  /** playerControl */
  'cod:plaCl': Timed & {
    /** currentPlayerMode */
    cuPMe?: number;
    /** currentPlayerModeName */
    cPMNe?: string;
    /** supportedPlayerModes */
    suPMs?: number[];
    /** speedFactor */
    speFr?: number;
  };
  /** powerSave */
  'cod:powS0': Timed & {
    /** powerSaveEnabled */
    poSEd?: boolean;
  };
  /** prePaidCardReader */
  'cod:pPCRr': Timed & {
    /** readStatus */
    reaSs?: boolean;
    /** cardInfo */
    carIo?: number;
    /** balance */
    balae?: number;
    /** currency */
    curry?: string;
  };
  /** printQueue */
  'cod:priQe': Timed & {
    /** uri */
    ur0?: string[];
    /** printingState */
    priS0?: number[];
  };
  /** pulsemeter */
  'cod:pulsr': Timed & {
    /** pulseRate */
    pulRe?: number;
    /** rr */
    r0?: number;
    /** energy */
    enery?: number;
    /** modality */
    moday?: string;
  };
  /** pushButton */
  'cod:pusBn': Timed & {
    /** pushed */
    pushd?: boolean;
  };
  /** rainGauge */
  'cod:raiGe': Timed & {
    /** gaugeHeight */
    gauHt?: number;
  };
  /** recorder */
  'cod:recor': Timed & {
    /** duration */
    dur?: number;
  };
  /** refrigeration */
  'cod:refrn': Timed & {
    /** rapidFreeze */
    rapFe?: boolean;
    /** rapidCool */
    rapCl?: boolean;
    /** defrost */
    defrt?: boolean;
    /** deodorize */
    deode?: boolean;
    /** degerm */
    degem?: boolean;
  };
  /** remoteControlEnable */
  'cod:reCEe': Timed & {
    /** remoteControlEnabled */
    reCEd?: boolean;
  };
  /** robotCleanerJobMode */
  'cod:rCJMe': Timed & {
    /** currentJobMode */
    cuJMe?: number;
    /** currentJobModeName */
    cJMNe?: string;
    /** jobModes */
    jobMs?: number[];
  };
  /** securityMode */
  'cod:secMe': Timed & {
    /** currentSecurityMode */
    cuSMe?: number;
    /** securityModes */
    secMs?: number[];
  };
  /** sessionDescription */
  'cod:sesDn': Timed & {
    /** uri */
    ur0?: string;
    sdp?: string;
  };
  /** shoesWasherJobMode */
  'cod:sWJMe': Timed & {
    /** currentJobMode */
    cuJMe?: number;
    /** currentJobModeName */
    cJMNe?: string;
    /** jobModes */
    jobMs?: number[];
  };
  /** signalPanel */
  'cod:sigPl': Timed & {
    /** signal */
    signl?: boolean;
  };
  /** signalStrength */
  'cod:sigSh': Timed & { lqi?: number; rssi?: number };
  /** slcAlarm */
  'cod:slcAm': Timed & {
    /** overCurrentThreshold */
    ovCTd?: number;
    /** overCurrentDuration */
    ovCDn?: number;
    /** underCurrentThreshold */
    unCTd?: number;
    /** underCurrentDuration */
    unCDn?: number;
    /** overVoltageThreshold */
    ovVTd?: number;
    /** overVoltageDuration */
    ovVDn?: number;
    /** underVoltageThreshold */
    unVTd?: number;
    /** underVoltageDuration */
    unVDn?: number;
    /** overVoltagePercent */
    ovVPt?: number;
    /** underVoltagePercent */
    unVPt?: number;
    /** standardreferenceVoltage */
    staVe?: number;
    /** overCurrentAlarm */
    ovCAm?: boolean;
    /** underCurrentAlarm */
    unCAm?: boolean;
    /** overVoltageAlarm */
    ovVAm?: boolean;
    /** underVoltageAlarm */
    unVAm?: boolean;
  };
  /** slcParameterSetting */
  'cod:slPSg': Timed & {
    /** lightCount */
    ligCt?: number;
    /** timePlanStatus */
    tiPSs?: boolean;
    /** timeRangeCount */
    tiRCt?: number;
    /** timeRange */
    timRe?: string[];
    /** timeRangeLightDimmingValue */
    tRLDV?: number[];
  };
  /** slcReportInfo */
  'cod:slRIo': Timed & {
    /** voltageFrequency */
    volFy?: number;
    /** switchStatus */
    swiSs?: boolean;
    /** onlineStatus */
    onlSs?: boolean;
    /** lightVoltage */
    ligVe?: number;
    /** lightCurrent */
    ligC0?: number;
    /** lightDimmingValue */
    liDVe?: number;
    /** lightPowerFactor */
    liPFr?: number;
    /** lightActivePower */
    liAPr?: number;
    /** lightReactivePower */
    liRPr?: number;
    /** lightApparentPower */
    liAP0?: number;
    /** lightPolarizationAxis */
    liPAs?: number;
    /** colourTemperature */
    colTe?: number;
    /** lampTechnology */
    lamTy?: string;
  };
  /** smokeSensor */
  'cod:smoSr': Timed & {
    alarm?: boolean;
    /** detectedTime */
    detTe?: string;
    /** smokeThreshold */
    smoTd?: number;
    /** currentValue */
    crv?: number;
    /** sensorFault */
    senFt?: boolean;
    /** lowVoltage */
    lowVe?: boolean;
    /** dismantled */
    dismd?: boolean;
    /** powerOn */
    powOn?: boolean;
  };
  /** sphygmomanometer */
  'cod:sphyr': Timed & {
    /** diastolicPressure */
    diaPe?: number;
    /** systolicPressure */
    sysPe?: number;
    /** meanPressure */
    meaPe?: number;
  };
  /** spinLevel */
  'cod:spiLl': Timed & {
    /** spinLevelStrength */
    spLSh?: number;
  };
  /** steamClosetJobMode */
  'cod:sCJMe': Timed & {
    /** currentJobMode */
    cuJMe?: number;
    /** currentJobModeName */
    cJMNe?: string;
    /** jobModes */
    jobMs?: number[];
  };
  /** televisionChannel */
  'cod:telCl': Timed & {
    /** channelNumber */
    chaNr?: number;
    /** availableChannels */
    avaCs?: number[];
    /** previousChannel */
    preCl?: number;
    /** channelName */
    chaNe?: string;
  };
  /** temperatureAlarm */
  'cod:temAm': Timed & {
    unit?: number;
    /** temperature */
    tempe?: number;
    /** highTemperatureAlarm */
    hiTAm?: boolean;
    /** highTemperatureAlarmThreshold */
    hTATd?: number;
    /** lowTemperatureAlarm */
    loTAm?: boolean;
    /** lowTemperatureAlarmThreshold */
    lTATd?: number;
    /** alarmTimestamp */
    alaTp?: string;
  };
  /** textMessage */
  'cod:texMe': Timed & {
    /** textMessage */
    texMe?: string;
    /** supportedMessageValues */
    suMVs?: string[];
    /** minLength */
    minLh?: number;
    /** maxLength */
    maxLh?: number;
    /** messageEncoding */
    mesEg?: string;
    /** defaultValue */
    defVe?: string;
  };
  /** threeDDisplay */
  'cod:thDDy': Timed & {
    /** threeDDisplayType */
    tDDTe?: number;
    /** threeDDisplayViewAngle */
    tDDVe?: number;
    /** threeDDisplayResolutionX */
    tDDRX?: number;
    /** threeDDisplayResolutionY */
    tDDRY?: number;
    /** threeDGlasses */
    thDGs?: boolean;
  };
  /** threeDPrinter */
  'cod:thDPr': Timed & {
    /** printType */
    priTe?: number;
    /** printSizeX */
    priSX?: number;
    /** printSizeY */
    priSY?: number;
    /** printSizeZ */
    priSZ?: number;
    /** network */
    netwk?: boolean;
    /** memorySize */
    memSe?: number;
  };
  /** threeDScanner */
  'cod:thDSr': Timed & {
    /** threeDScannerType */
    tDSTe?: number;
    /** threeDScanResolution */
    tDSRn?: number;
    /** maxSizeX */
    maxSX?: number;
    /** maxSizeY */
    maxSY?: number;
    /** maxSizeZ */
    maxSZ?: number;
  };
  /** timer */
  'cod:timer': Timed & {
    /** referenceTimer */
    refTr?: number;
    /** targetTimeToStart */
    tTTSt?: number;
    /** targetTimeToStop */
    tTTSp?: number;
    /** estimatedTimeToEnd */
    eTTEd?: number;
    /** runningTime */
    runTe?: number;
    /** targetDuration */
    tarDn?: number;
    /** absoluteStartTime */
    abSTe?: string;
    /** absoluteStopTime */
    abST0?: string;
  };
  /** touchScreen */
  'cod:touSn': Timed & {
    /** pushed */
    pushd?: boolean;
    /** positionX */
    posiX?: number;
    /** positionY */
    posiY?: number;
  };
  /** turbo */
  'cod:turbo': Timed & {
    /** turboEnabled */
    turEd?: boolean;
  };
  /** uvSensor */
  'cod:uveSr': Timed & {
    /** uvValue */
    uvaVe?: number;
    /** uvStatus */
    uvtSs?: number;
  };
  /** waterFilterType */
  'cod:waFTe': Timed & {
    /** filterType */
    filTe?: number;
  };
  /** waterFlow */
  'cod:watFw': Timed & {
    /** waterFlowStrength */
    waFSh?: number;
  };
  /** waterMeterAlarm */
  'cod:waMAm': Timed & {
    /** highFlowAlarmThreshold */
    hFATd?: number;
    /** highFlowDuration */
    hiFDn?: number;
    /** highFlowAlarm */
    hiFAm?: boolean;
    /** lowFlowAlarmThreshold */
    lFATd?: number;
    /** lowFlowDuration */
    loFDn?: number;
    /** lowFlowAlarm */
    loFAm?: boolean;
    /** reverseFlowAlarmThreshold */
    rFATd?: number;
    /** reverseFlowDuration */
    reFDn?: number;
    /** reverseFlowAlarm */
    reFAm?: boolean;
    /** highPressureAlarmThreshold */
    hPATd?: number;
    /** highPressureAlarm */
    hiPAm?: boolean;
    /** lowPressureAlarmThreshold */
    lPATd?: number;
    /** lowPressureAlarm */
    loPAm?: boolean;
    /** highTemperatureAlarmThreshold */
    hTATd?: number;
    /** highTemperatureAlarm */
    hiTAm?: boolean;
    /** lowTemperatureAlarmThreshold */
    lTATd?: number;
    /** lowTemperatureAlarm */
    loTAm?: boolean;
    /** highTemperatureInnerAlarmThreshold */
    hTIAT?: number;
    /** innerHighInternalTemperatureAlarm */
    iHITm?: boolean;
    /** innerErrorAlarm */
    inEAm?: boolean;
    /** innerTemperatureSensorFault */
    iTSFt?: boolean;
    /** tamperAlarm */
    tamAm?: boolean;
    /** waterTemperatureSensorFault */
    wTSFt?: boolean;
    /** pressureSensorFault */
    prSFt?: boolean;
    /** communicationAlarm */
    comAm?: boolean;
    /** magneticInterference */
    magIe?: boolean;
    /** storageFault */
    stoFt?: boolean;
    /** urgencyButtonPush */
    urBPh?: boolean;
    /** buttonFault */
    butFt?: boolean;
    /** demolitionAlarm */
    demAm?: boolean;
    /** impulseFault */
    impFt?: boolean;
    /** vibrationSensorFault */
    viSFt?: boolean;
  };
  /** waterMeterReportInfo */
  'cod:wMRIo': Timed & {
    /** dailyUseWaterTime */
    dUWTe?: number;
    /** cumulativeFlow */
    cumFw?: number;
    /** cumulativeFlowDaily */
    cuFDy?: number;
    /** positiveCumulativeFlow */
    poCFw?: number;
    /** negativeCumulativeFlow */
    neCFw?: number;
    /** peakFlowRate */
    peFRe?: number;
    /** peakFlowRateTime */
    pFRTe?: string;
    /** lowestFlowRate */
    loFRe?: number;
    /** lowestFlowRateTime */
    lFRTe?: string;
    /** peakReverseFlowRate */
    pRFRe?: number;
    /** peakReverseFlowRateTime */
    pRFR0?: string;
    /** lowestReverseFlowRate */
    lRFRe?: number;
    /** lowestReverseFlowRateTime */
    lRFR0?: string;
    /** intervalFlow */
    intFw?: number[];
    /** reverseIntervalFlow */
    reIFw?: number[];
    /** waterIntervalTemperature */
    waITe?: number[];
    /** waterIntervalPressure */
    waIPe?: number[];
  };
  /** waterMeterSetting */
  'cod:waMSg': Timed & {
    /** flowInterval */
    floIl?: number;
    /** reverseFlowInterval */
    reFIl?: number;
    /** waterTemperatureInterval */
    waTIl?: number;
    /** waterPressureInterval */
    waPIl?: number;
    /** intensiveSampleInterval */
    inSIl?: number;
    /** intensiveReportInterval */
    inRIl?: number;
    /** intensiveReportStartTime */
    iRSTe?: string;
  };
  /** waterQualityMonitor */
  'cod:waQMr': Timed & {
    algae?: number;
    /** anionics */
    anios?: number;
    aroh?: number;
    as?: number;
    /** biotoxicity */
    bioty?: number;
    bod?: number;
    cod?: number;
    /** conductivity */
    condy?: number;
    cd?: number;
    /** chlorophyll_a */
    chloa?: number;
    cn?: number;
    cr6?: number;
    cu?: number;
    do?: number;
    f?: number;
    fe?: number;
    ftu?: number;
    hg?: number;
    kmno4?: number;
    /** nh3nh4 */
    nh3n4?: number;
    no3n?: number;
    oil?: number;
    pb?: number;
    ph?: number;
    /** sulfide */
    sulfe?: number;
    /** temperature */
    tempe?: number;
    tn?: number;
    tp?: number;
    zn?: number;
  };
  /** waterSensor */
  'cod:watSr': Timed & { alarm?: boolean };
  /** weight */
  'cod:weigt': Timed & {
    /** weight */
    weigt?: number;
    unit?: number;
  };
  /** activateClockTimer */
  'cod:acCTr': Timed;
  /** answer */
  'cod:answr': Timed;
  /** call */
  'cod:call': Timed;
  /** close */
  'cod:close': Timed;
  /** deactivateClockTimer */
  'cod:deCTr': Timed;
  /** decrementNumberValue */
  'cod:deNVe': Timed;
  /** downChannel */
  'cod:dowCl': Timed;
  /** downVolume */
  'cod:dowVe': Timed;
  /** hangup */
  'cod:hangp': Timed;
  /** incrementNumberValue */
  'cod:inNVe': Timed;
  /** muteAudioVolume */
  'cod:muAVe': Timed;
  /** muteSmokeSensor */
  'cod:muSSr': Timed;
  /** nextTrack */
  'cod:nexTk': Timed;
  /** open */
  'cod:open': Timed;
  /** previousTrack */
  'cod:preTk': Timed;
  /** resetGauge */
  'cod:resGe': Timed;
  /** resetNumberValue */
  'cod:reNVe': Timed;
  /** resetTextMessage */
  'cod:reTMe': Timed;
  /** start3Dprint */
  'cod:staDt': Timed;
  /** stop3Dprint */
  'cod:stoDt': Timed;
  /** test */
  'cod:test': Timed;
  /** toggle */
  'cod:togge': Timed;
  /** upChannel */
  'cod:uphCl': Timed;
  /** upVolume */
  'cod:upoVe': Timed;
}

interface ClassRule<Own> {
  resource: FlexContainer & Own;
  mandatory: never;
  optional:
    | 'rn'
    | 'lbl'
    | 'acpi'
    | 'et'
    | 'at'
    | 'aa'
    | 'ast'
    | 'daci'
    | 'cstn'
    | 'loc'
    | 'cr'
    | 'cnd'
    | 'or'
    | 'nl'
    | 'fcied'
    | 'mni'
    | 'mia'
    | 'mbs'
    | keyof Own;
  updatable:
    | 'lbl'
    | 'acpi'
    | 'et'
    | 'at'
    | 'aa'
    | 'ast'
    | 'daci'
    | 'cstn'
    | 'loc'
    | 'or'
    | 'nl'
    | 'fcied'
    | 'mni'
    | 'mia'
    | 'mbs'
    | keyof Own;
}

type ClassRules = { [R in keyof DataPoints]: ClassRule<DataPoints[R]> } & {
  [R in keyof DataPoints as `${R}Annc`]: Copy<FlexContainer & DataPoints[R], 'daci' | 'cni' | 'cbs'>;
};

interface Rules extends ClassRules {
  'm2m:acp': {
    resource: AccessControlPolicy;
    mandatory: 'pv' | 'pvs';
    optional: 'rn' | 'lbl' | 'et' | 'at' | 'aa' | 'ast';
    updatable: 'lbl' | 'et' | 'at' | 'aa' | 'ast' | 'pv' | 'pvs';
  };
  'm2m:ae': {
    resource: Ae;
    mandatory: 'api' | 'rr';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'apn'
      | 'poa'
      | 'or'
      | 'nl'
      | 'csz'
      | 'srv';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'apn'
      | 'poa'
      | 'or'
      | 'nl'
      | 'rr'
      | 'csz'
      | 'srv';
  };
  'm2m:cnt': {
    resource: Container;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'mni'
      | 'mbs'
      | 'mbis'
      | 'mia'
      | 'or'
      | 'disr';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'mni'
      | 'mbs'
      | 'mbis'
      | 'mia'
      | 'or'
      | 'disr';
  };
  'm2m:cin': {
    resource: ContentInstance;
    mandatory: 'con';
    optional: 'rn' | 'lbl' | 'et' | 'at' | 'aa' | 'ast' | 'cr' | 'cnf' | 'or' | 'dcnt' | 'dgt';
    updatable: never;
  };
  'm2m:cb': { resource: CseBase; mandatory: never; optional: 'rn' | 'lbl' | 'acpi'; updatable: 'lbl' | 'acpi' };
  'm2m:grp': {
    resource: Group;
    mandatory: 'mnm' | 'mid';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'mt'
      | 'spty'
      | 'macp'
      | 'csy'
      | 'gn'
      | 'nar';
    updatable:
      'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'loc' | 'mnm' | 'mid' | 'macp' | 'gn' | 'nar';
  };
  'm2m:nod': {
    resource: NodeResource;
    mandatory: 'ni';
    optional:
      'rn' | 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'loc' | 'hcl' | 'hael' | 'hsl' | 'mgca';
    updatable:
      'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'loc' | 'ni' | 'hcl' | 'hael' | 'hsl' | 'mgca';
  };
  'm2m:pch': {
    resource: PollingChannel;
    mandatory: never;
    optional: 'rn' | 'lbl' | 'et' | 'rqag';
    updatable: 'lbl' | 'et' | 'rqag';
  };
  'm2m:csr': {
    resource: RemoteCse;
    mandatory: 'cb' | 'rr';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cst'
      | 'poa'
      | 'csi'
      | 'nl'
      | 'csz'
      | 'dcse'
      | 'srv'
      | 'spi'
      | 'ici';
    updatable:
      'lbl' | 'acpi' | 'et' | 'daci' | 'cstn' | 'loc' | 'poa' | 'rr' | 'nl' | 'csz' | 'dcse' | 'srv' | 'spi' | 'ici';
  };
  'm2m:req': { resource: RequestResource; mandatory: never; optional: 'rn' | 'acpi'; updatable: 'acpi' };
  'm2m:sub': {
    resource: Subscription;
    mandatory: 'nu';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'daci'
      | 'cstn'
      | 'cr'
      | 'enc'
      | 'exc'
      | 'gpi'
      | 'nfu'
      | 'bn'
      | 'rl'
      | 'psn'
      | 'pn'
      | 'nsp'
      | 'ln'
      | 'nct'
      | 'nec'
      | 'su'
      | 'acrs'
      | 'nse'
      | 'eeno';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'daci'
      | 'cstn'
      | 'enc'
      | 'exc'
      | 'nu'
      | 'gpi'
      | 'nfu'
      | 'bn'
      | 'rl'
      | 'pn'
      | 'nsp'
      | 'ln'
      | 'nct'
      | 'nec'
      | 'acrs'
      | 'nse'
      | 'eeno';
  };
  'm2m:ts': {
    resource: TimeSeries;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'mni'
      | 'mbs'
      | 'mia'
      | 'pei'
      | 'peid'
      | 'mdd'
      | 'mdn'
      | 'mdt'
      | 'or'
      | 'cnf';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'mni'
      | 'mbs'
      | 'mia'
      | 'pei'
      | 'peid'
      | 'mdd'
      | 'mdn'
      | 'mdt'
      | 'or';
  };
  'm2m:tsi': {
    resource: TimeSeriesInstance;
    mandatory: 'dgt' | 'con';
    optional: 'rn' | 'lbl' | 'et' | 'at' | 'aa' | 'ast' | 'snr';
    updatable: never;
  };
  'm2m:fci': { resource: FlexContainerInstance; mandatory: never; optional: never; updatable: never };
  'm2m:sch': {
    resource: Schedule;
    mandatory: 'se';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'nco';
    updatable: 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'se' | 'nco';
  };
  'm2m:lcp': {
    resource: LocationPolicy;
    mandatory: 'los';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'lit'
      | 'lou'
      | 'lot'
      | 'lor'
      | 'lon'
      | 'gta'
      | 'gec'
      | 'aid'
      | 'rlkl'
      | 'luec';
    updatable:
      'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'lit' | 'lou' | 'gta' | 'gec' | 'rlkl' | 'luec';
  };
  'm2m:smd': {
    resource: SemanticDescriptor;
    mandatory: 'dcrp' | 'dsp';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'cr' | 'or' | 'rels' | 'vlde';
    updatable:
      'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'dcrp' | 'soe' | 'dsp' | 'or' | 'rels' | 'vlde';
  };
  'm2m:actr': {
    resource: Action;
    mandatory: 'evm' | 'orc' | 'apv';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'cr'
      | 'apy'
      | 'sri'
      | 'evc'
      | 'ecp'
      | 'dep';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'apy'
      | 'sri'
      | 'evc'
      | 'evm'
      | 'ecp'
      | 'dep'
      | 'orc'
      | 'apv';
  };
  'm2m:depr': {
    resource: Dependency;
    mandatory: 'sfc' | 'evc' | 'rri';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'cr';
    updatable: 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'sfc' | 'evc' | 'rri';
  };
  'm2m:tsb': {
    resource: TimeSyncBeacon;
    mandatory: 'bcnc' | 'bcnu';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'bcnr' | 'bcni' | 'bcnt';
    updatable:
      'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'bcnr' | 'bcnc' | 'bcni' | 'bcnt' | 'bcnu';
  };
  'm2m:alst': { resource: AeContactList; mandatory: never; optional: 'rn'; updatable: never };
  'm2m:alpc': { resource: AeContactListPerCse; mandatory: never; optional: 'rn'; updatable: never };
  'm2m:dac': {
    resource: DynamicAuthorizationConsultation;
    mandatory: 'dae' | 'dap';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'daci' | 'cstn' | 'dal';
    updatable: 'lbl' | 'acpi' | 'et' | 'daci' | 'cstn' | 'dae' | 'dap' | 'dal';
  };
  'm2m:mssp': {
    resource: ServiceSubscriptionProfile;
    mandatory: never;
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'daci' | 'cstn';
    updatable: 'lbl' | 'acpi' | 'et' | 'daci' | 'cstn';
  };
  'm2m:svsn': {
    resource: ServiceSubscribedNode;
    mandatory: 'ni';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'daci' | 'cstn' | 'csi' | 'di' | 'rlk';
    updatable: 'lbl' | 'acpi' | 'et' | 'daci' | 'cstn' | 'rlk';
  };
  'm2m:asar': {
    resource: ServiceSubscribedAppRule;
    mandatory: never;
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'daci' | 'cstn' | 'apci' | 'aai' | 'aae';
    updatable: 'lbl' | 'acpi' | 'et' | 'daci' | 'cstn' | 'apci' | 'aai' | 'aae';
  };
  'm2m:crs': {
    resource: CrossResourceSubscription;
    mandatory: 'twt' | 'tws' | 'nu';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'daci'
      | 'cstn'
      | 'cr'
      | 'rrat'
      | 'srat'
      | 'encs'
      | 'nec'
      | 'exc'
      | 'su'
      | 'nse'
      | 'eem';
    updatable: 'lbl' | 'acpi' | 'et' | 'daci' | 'cstn' | 'twt' | 'tws' | 'exc' | 'nu' | 'nse' | 'eem';
  };
  'm2m:ntpr': {
    resource: NotificationTargetMgmtPolicyRef;
    mandatory: 'ntu';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'daci' | 'cstn' | 'npi';
    updatable: 'lbl' | 'acpi' | 'et' | 'daci' | 'cstn' | 'ntu' | 'npi';
  };
  'm2m:ntp': {
    resource: NotificationTargetPolicy;
    mandatory: never;
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'daci' | 'cstn' | 'cr' | 'acn' | 'plbl' | 'rrs';
    updatable: 'lbl' | 'acpi' | 'et' | 'daci' | 'cstn' | 'acn' | 'plbl' | 'rrs';
  };
  'm2m:pdr': {
    resource: PolicyDeletionRules;
    mandatory: never;
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'daci' | 'cstn' | 'dr' | 'drr';
    updatable: 'lbl' | 'acpi' | 'et' | 'daci' | 'cstn' | 'drr';
  };
  'm2m:fwr': {
    resource: MgmtFirmware;
    mandatory: 'vr' | 'fwn' | 'url' | 'ud';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'mgd' | 'obis' | 'obps' | 'dc';
    updatable:
      'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'dc' | 'vr' | 'fwn' | 'url' | 'ud' | 'uds';
  };
  'm2m:swr': {
    resource: MgmtSoftware;
    mandatory: 'vr' | 'swn' | 'url';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'mgd' | 'obis' | 'obps' | 'dc';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'dc'
      | 'vr'
      | 'swn'
      | 'url'
      | 'in'
      | 'un'
      | 'ins'
      | 'act'
      | 'dea'
      | 'acts';
  };
  'm2m:mem': {
    resource: MgmtMemory;
    mandatory: 'mma' | 'mmt';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'mgd' | 'obis' | 'obps' | 'dc';
    updatable: 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'dc' | 'mma' | 'mmt';
  };
  'm2m:ani': {
    resource: MgmtAreaNwkInfo;
    mandatory: 'ant';
    optional:
      'rn' | 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'mgd' | 'obis' | 'obps' | 'dc' | 'ldv';
    updatable: 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'dc' | 'ant' | 'ldv';
  };
  'm2m:andi': {
    resource: MgmtAreaNwkDeviceInfo;
    mandatory: 'dvd' | 'dvt' | 'awi';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'mgd'
      | 'obis'
      | 'obps'
      | 'dc'
      | 'sli'
      | 'sld'
      | 'ss'
      | 'lnh';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'dc'
      | 'dvd'
      | 'dvt'
      | 'awi'
      | 'sli'
      | 'sld'
      | 'ss'
      | 'lnh';
  };
  'm2m:bat': {
    resource: MgmtBattery;
    mandatory: 'btl' | 'bts';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'mgd' | 'obis' | 'obps' | 'dc';
    updatable: 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'dc' | 'btl' | 'bts';
  };
  'm2m:dvi': {
    resource: MgmtDeviceInfo;
    mandatory: 'dlb' | 'man' | 'mod' | 'dty';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'mgd'
      | 'obis'
      | 'obps'
      | 'dc'
      | 'mfdl'
      | 'mfd'
      | 'smod'
      | 'dvnm'
      | 'fwv'
      | 'swv'
      | 'hwv'
      | 'osv'
      | 'cnty'
      | 'loc'
      | 'syst'
      | 'spur'
      | 'purl'
      | 'ptl';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'dc'
      | 'dlb'
      | 'mfdl'
      | 'dty'
      | 'dvnm'
      | 'fwv'
      | 'swv'
      | 'osv'
      | 'loc'
      | 'syst'
      | 'spur'
      | 'purl'
      | 'ptl';
  };
  'm2m:dvc': {
    resource: MgmtDeviceCapability;
    mandatory: 'can' | 'att' | 'cas' | 'cus';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'mgd'
      | 'obis'
      | 'obps'
      | 'dc'
      | 'ena'
      | 'dis';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'dc'
      | 'can'
      | 'att'
      | 'cas'
      | 'cus'
      | 'ena'
      | 'dis';
  };
  'm2m:rbo': {
    resource: MgmtReboot;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'mgd'
      | 'obis'
      | 'obps'
      | 'dc'
      | 'rbo'
      | 'far';
    updatable: 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'dc' | 'rbo' | 'far';
  };
  'm2m:evl': {
    resource: MgmtEventLog;
    mandatory: 'lgt' | 'lgd' | 'lgst';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'mgd'
      | 'obis'
      | 'obps'
      | 'dc'
      | 'lga'
      | 'lgo';
    updatable:
      'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'dc' | 'lgt' | 'lgd' | 'lgst' | 'lga' | 'lgo';
  };
  'dcfg:datc': {
    resource: MgmtDataCollection;
    mandatory: 'cntp';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'mgd'
      | 'obis'
      | 'obps'
      | 'dc'
      | 'rpsc'
      | 'mesc'
      | 'meil';
    updatable: 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'dc' | 'cntp' | 'rpsc' | 'mesc' | 'meil';
  };
  'dcfg:nycfc': {
    resource: MgmtMyCertFileCred;
    mandatory: 'suids' | 'mcff' | 'mcfc';
    optional: 'rn' | 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'mgd' | 'obis' | 'obps' | 'dc';
    updatable: 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'dc' | 'suids';
  };
  'dcfg:wific': {
    resource: MgmtWifiClient;
    mandatory: 'ssid';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'mgd'
      | 'obis'
      | 'obps'
      | 'dc'
      | 'wcrds'
      | 'maca'
      | 'chanl'
      | 'cons'
      | 'scan'
      | 'scanr'
      | 'ud'
      | 'trdst'
      | 'rdst';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'dc'
      | 'ssid'
      | 'wcrds'
      | 'maca'
      | 'chanl'
      | 'cons'
      | 'scan'
      | 'scanr'
      | 'ud'
      | 'trdst'
      | 'rdst';
  };
  'dcfg:crds': {
    resource: MgmtCredentials;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'mgd'
      | 'obis'
      | 'obps'
      | 'dc'
      | 'pur'
      | 'crid'
      | 'crse'
      | 'crtk';
    updatable: 'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'dc' | 'pur' | 'crid' | 'crse' | 'crtk';
  };
  'dcfg:sim': {
    resource: MgmtSIM;
    mandatory: 'icid';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'mgd'
      | 'obis'
      | 'obps'
      | 'dc'
      | 'imsi'
      | 'sist'
      | 'sity'
      | 'spn';
    updatable:
      'lbl' | 'acpi' | 'et' | 'at' | 'aa' | 'ast' | 'daci' | 'cstn' | 'dc' | 'imsi' | 'icid' | 'sist' | 'sity' | 'spn';
  };
  'dcfg:mnwk': {
    resource: MgmtMobileNetwork;
    mandatory: 'cnb';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'mgd'
      | 'obis'
      | 'obps'
      | 'dc'
      | 'rss'
      | 'liqu'
      | 'ipad'
      | 'ripa'
      | 'apna'
      | 'ceid'
      | 'smnc'
      | 'smcc'
      | 'lac'
      | 'coel';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'dc'
      | 'cnb'
      | 'rss'
      | 'liqu'
      | 'ipad'
      | 'ripa'
      | 'apna'
      | 'ceid'
      | 'smnc'
      | 'smcc'
      | 'lac'
      | 'coel';
  };
  'hd:devLt': {
    resource: HdDeviceLight;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'nodLk'
      | 'flNLk';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'nodLk'
      | 'flNLk';
  };
  'hd:devSh': {
    resource: HdDeviceSwitch;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'nodLk'
      | 'flNLk';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'nodLk'
      | 'flNLk';
  };
  'hd:devTr': {
    resource: HdDeviceThermometer;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'nodLk'
      | 'flNLk';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'nodLk'
      | 'flNLk';
  };
  'hd:binSh': {
    resource: HdBinarySwitch;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'powSe'
      | 'powerSe';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'powSe'
      | 'powerSe';
  };
  'hd:dooLk': {
    resource: HdDoorLock;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'lock';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'lock';
  };
  'hd:brigs': {
    resource: HdBrightness;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'brigs';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'brigs';
  };
  'hd:color': {
    resource: HdColour;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'red'
      | 'green'
      | 'blue';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'red'
      | 'green'
      | 'blue';
  };
  'hd:colSn': {
    resource: HdColourSaturation;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'colSn';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'colSn';
  };
  'hd:fauDn': {
    resource: HdFaultDetection;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'sus'
      | 'code'
      | 'dc';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'sus'
      | 'code'
      | 'dc';
  };
  'hd:motSr': {
    resource: HdMotionSensor;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'alarm'
      | 'silTe'
      | 'sensy';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'alarm'
      | 'silTe'
      | 'sensy';
  };
  'hd:relHy': {
    resource: HdRelativeHumidity;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'relHy'
      | 'desHy';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'relHy'
      | 'desHy';
  };
  'hd:runSe': {
    resource: HdRunState;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'cuMSe'
      | 'macSs'
      | 'cuJSe'
      | 'jobSs'
      | 'proPe';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'cuMSe'
      | 'macSs'
      | 'cuJSe'
      | 'jobSs'
      | 'proPe';
  };
  'hd:tempe': {
    resource: HdTemperature;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'curT0'
      | 'tarTe'
      | 'unit'
      | 'minVe'
      | 'maxVe'
      | 'steVe';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'curT0'
      | 'tarTe'
      | 'unit'
      | 'minVe'
      | 'maxVe'
      | 'steVe';
  };
  'cod:devLt': {
    resource: CodDeviceLight;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'nodLk'
      | 'flNLk';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'nodLk'
      | 'flNLk';
  };
  'cod:devSh': {
    resource: CodDeviceSwitch;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'nodLk'
      | 'flNLk';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'nodLk'
      | 'flNLk';
  };
  'cod:devTr': {
    resource: CodDeviceThermometer;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'nodLk'
      | 'flNLk';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'nodLk'
      | 'flNLk';
  };
  'cod:aiQSr': {
    resource: CodAirQualitySensor;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'monEd'
      | 'pm1'
      | 'pm25'
      | 'pm10'
      | 'tsp'
      | 'odor'
      | 'humiy'
      | 'tempe'
      | 'airPe'
      | 'co'
      | 'co2'
      | 'ch2o'
      | 'voc'
      | 'no2'
      | 'so2'
      | 'o3'
      | 'noise'
      | 'winDn'
      | 'winSd';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'monEd'
      | 'pm1'
      | 'pm25'
      | 'pm10'
      | 'tsp'
      | 'odor'
      | 'humiy'
      | 'tempe'
      | 'airPe'
      | 'co'
      | 'co2'
      | 'ch2o'
      | 'voc'
      | 'no2'
      | 'so2'
      | 'o3'
      | 'noise'
      | 'winDn'
      | 'winSd';
  };
  'cod:binSh': {
    resource: CodBinarySwitch;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'powSe'
      | 'state';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'powSe'
      | 'state';
  };
  'cod:brigs': {
    resource: CodBrightness;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'brigs';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'brigs';
  };
  'cod:color': {
    resource: CodColour;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'red'
      | 'green'
      | 'blue';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'red'
      | 'green'
      | 'blue';
  };
  'cod:colSn': {
    resource: CodColourSaturation;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'colSn';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'colSn';
  };
  'cod:fauDn': {
    resource: CodFaultDetection;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'sus'
      | 'code'
      | 'dc';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'sus'
      | 'code'
      | 'dc';
  };
  'cod:lock': {
    resource: CodLock;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'lock';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'lock';
  };
  'cod:motSr': {
    resource: CodMotionSensor;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'alarm'
      | 'silTe'
      | 'sensy';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'alarm'
      | 'silTe'
      | 'sensy';
  };
  'cod:relHy': {
    resource: CodRelativeHumidity;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'relHy'
      | 'desHy';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'relHy'
      | 'desHy';
  };
  'cod:runSe': {
    resource: CodRunState;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'cuMSe'
      | 'macSs'
      | 'cuJSe'
      | 'jobSs'
      | 'proPe';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'cuMSe'
      | 'macSs'
      | 'cuJSe'
      | 'jobSs'
      | 'proPe';
  };
  'cod:tempe': {
    resource: CodTemperature;
    mandatory: never;
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'cnd'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'curT0'
      | 'tarTe'
      | 'unit'
      | 'minVe'
      | 'maxVe'
      | 'steVe';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'dgt'
      | 'curT0'
      | 'tarTe'
      | 'unit'
      | 'minVe'
      | 'maxVe'
      | 'steVe';
  };
  'm2m:gis': {
    resource: GenericInterworkingService;
    mandatory: 'cnd' | 'gisn';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'giip'
      | 'giop';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'giip'
      | 'giop';
  };
  'm2m:gio': {
    resource: GenericInterworkingOperationInstance;
    mandatory: 'cnd' | 'gion' | 'gios';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'giip'
      | 'giop'
      | 'giil'
      | 'giol';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'gios'
      | 'giip'
      | 'giop'
      | 'giil'
      | 'giol';
  };
  'm2m:ajsw': {
    resource: SvcObjWrapper;
    mandatory: 'cnd';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs';
  };
  'm2m:ajfw': {
    resource: SvcFwWrapper;
    mandatory: 'cnd';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs';
  };
  'm2m:ajap': {
    resource: AllJoynApp;
    mandatory: 'cnd' | 'dir';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs';
  };
  'm2m:ajso': {
    resource: AllJoynSvcObject;
    mandatory: 'cnd' | 'ajop' | 'ena';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'ena';
  };
  'm2m:ajif': {
    resource: AllJoynInterface;
    mandatory: 'cnd' | 'ajir';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs';
  };
  'm2m:ajmd': {
    resource: AllJoynMethod;
    mandatory: 'cnd';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs';
  };
  'm2m:ajmc': {
    resource: AllJoynMethodCall;
    mandatory: 'cnd';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'inp'
      | 'clst'
      | 'out';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'clst'
      | 'out';
  };
  'm2m:ajpr': {
    resource: AllJoynProperty;
    mandatory: 'cnd' | 'crv';
    optional:
      | 'rn'
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'cr'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'rqv';
    updatable:
      | 'lbl'
      | 'acpi'
      | 'et'
      | 'at'
      | 'aa'
      | 'ast'
      | 'daci'
      | 'cstn'
      | 'loc'
      | 'or'
      | 'nl'
      | 'fcied'
      | 'mni'
      | 'mia'
      | 'mbs'
      | 'crv'
      | 'rqv';
  };
  'm2m:acpA': Copy<AccessControlPolicy>;
  'm2m:aeA': Copy<Ae, 'daci'>;
  'm2m:cntA': Copy<Container, 'daci' | 'cni' | 'cbs'>;
  'm2m:cinA': Copy<ContentInstance>;
  'm2m:cbA': Copy<CseBase, 'srt' | 'ctm'>;
  'm2m:grpA': Copy<Group, 'daci'>;
  'm2m:nodA': Copy<NodeResource, 'daci'>;
  'm2m:tsA': Copy<TimeSeries, 'daci' | 'cni' | 'cbs' | 'mdd' | 'mdlt' | 'mdc'>;
  'm2m:tsiA': Copy<TimeSeriesInstance>;
  'm2m:schA': Copy<Schedule, 'daci'>;
  'm2m:lcpA': Copy<LocationPolicy, 'daci'>;
  'm2m:smdA': Copy<SemanticDescriptor, 'daci' | 'soe'>;
  'm2m:actrA': Copy<Action, 'daci'>;
  'm2m:deprA': Copy<Dependency, 'daci'>;
  'm2m:tsbA': Copy<TimeSyncBeacon, 'daci'>;
  'm2m:fwrA': Copy<MgmtFirmware, 'daci'>;
  'm2m:swrA': Copy<MgmtSoftware, 'daci'>;
  'm2m:memA': Copy<MgmtMemory, 'daci'>;
  'm2m:aniA': Copy<MgmtAreaNwkInfo, 'daci'>;
  'm2m:andiA': Copy<MgmtAreaNwkDeviceInfo, 'daci'>;
  'm2m:batA': Copy<MgmtBattery, 'daci'>;
  'm2m:dviA': Copy<MgmtDeviceInfo, 'daci'>;
  'm2m:dvcA': Copy<MgmtDeviceCapability, 'daci'>;
  'm2m:rboA': Copy<MgmtReboot, 'daci'>;
  'm2m:evlA': Copy<MgmtEventLog, 'daci'>;
  'dcfg:datcAnnc': Copy<MgmtDataCollection, 'daci'>;
  'dcfg:nycfcAnnc': Copy<MgmtMyCertFileCred, 'daci'>;
  'dcfg:wificAnnc': Copy<MgmtWifiClient, 'daci'>;
  'dcfg:crdsAnnc': Copy<MgmtCredentials, 'daci'>;
  'dcfg:simAnnc': Copy<MgmtSIM, 'daci'>;
  'dcfg:mnwkAnnc': Copy<MgmtMobileNetwork, 'daci'>;
  'hd:devLtAnnc': Copy<HdDeviceLight, 'daci' | 'cni' | 'cbs'>;
  'hd:devShAnnc': Copy<HdDeviceSwitch, 'daci' | 'cni' | 'cbs'>;
  'hd:devTrAnnc': Copy<HdDeviceThermometer, 'daci' | 'cni' | 'cbs'>;
  'hd:binShAnnc': Copy<HdBinarySwitch, 'daci' | 'cni' | 'cbs'>;
  'hd:dooLkAnnc': Copy<HdDoorLock, 'daci' | 'cni' | 'cbs'>;
  'hd:brigsAnnc': Copy<HdBrightness, 'daci' | 'cni' | 'cbs'>;
  'hd:colorAnnc': Copy<HdColour, 'daci' | 'cni' | 'cbs'>;
  'hd:colSnAnnc': Copy<HdColourSaturation, 'daci' | 'cni' | 'cbs'>;
  'hd:fauDnAnnc': Copy<HdFaultDetection, 'daci' | 'cni' | 'cbs'>;
  'hd:motSrAnnc': Copy<HdMotionSensor, 'daci' | 'cni' | 'cbs'>;
  'hd:relHyAnnc': Copy<HdRelativeHumidity, 'daci' | 'cni' | 'cbs'>;
  'hd:runSeAnnc': Copy<HdRunState, 'daci' | 'cni' | 'cbs'>;
  'hd:tempeAnnc': Copy<HdTemperature, 'daci' | 'cni' | 'cbs'>;
  'cod:devLtAnnc': Copy<CodDeviceLight, 'daci' | 'cni' | 'cbs'>;
  'cod:devShAnnc': Copy<CodDeviceSwitch, 'daci' | 'cni' | 'cbs'>;
  'cod:devTrAnnc': Copy<CodDeviceThermometer, 'daci' | 'cni' | 'cbs'>;
  'cod:aiQSrAnnc': Copy<CodAirQualitySensor, 'daci' | 'cni' | 'cbs'>;
  'cod:binShAnnc': Copy<CodBinarySwitch, 'daci' | 'cni' | 'cbs'>;
  'cod:brigsAnnc': Copy<CodBrightness, 'daci' | 'cni' | 'cbs'>;
  'cod:colorAnnc': Copy<CodColour, 'daci' | 'cni' | 'cbs'>;
  'cod:colSnAnnc': Copy<CodColourSaturation, 'daci' | 'cni' | 'cbs'>;
  'cod:fauDnAnnc': Copy<CodFaultDetection, 'daci' | 'cni' | 'cbs'>;
  'cod:lockAnnc': Copy<CodLock, 'daci' | 'cni' | 'cbs'>;
  'cod:motSrAnnc': Copy<CodMotionSensor, 'daci' | 'cni' | 'cbs'>;
  'cod:relHyAnnc': Copy<CodRelativeHumidity, 'daci' | 'cni' | 'cbs'>;
  'cod:runSeAnnc': Copy<CodRunState, 'daci' | 'cni' | 'cbs'>;
  'cod:tempeAnnc': Copy<CodTemperature, 'daci' | 'cni' | 'cbs'>;
  'm2m:gisA': Copy<GenericInterworkingService, 'daci' | 'cni' | 'cbs'>;
  'm2m:gioA': Copy<GenericInterworkingOperationInstance, 'daci' | 'cni' | 'cbs'>;
  'm2m:ajswA': Copy<SvcObjWrapper, 'daci' | 'cni' | 'cbs'>;
  'm2m:ajfwA': Copy<SvcFwWrapper, 'daci' | 'cni' | 'cbs'>;
  'm2m:ajapA': Copy<AllJoynApp, 'daci' | 'cni' | 'cbs'>;
  'm2m:ajsoA': Copy<AllJoynSvcObject, 'daci' | 'cni' | 'cbs'>;
  'm2m:ajifA': Copy<AllJoynInterface, 'daci' | 'cni' | 'cbs'>;
  'm2m:ajmdA': Copy<AllJoynMethod, 'daci' | 'cni' | 'cbs'>;
  'm2m:ajmcA': Copy<AllJoynMethodCall, 'daci' | 'cni' | 'cbs'>;
  'm2m:ajprA': Copy<AllJoynProperty, 'daci' | 'cni' | 'cbs'>;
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
