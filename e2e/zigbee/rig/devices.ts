// Simulated Zigbee devices. Each gives the identity of a real model, so Zigbee2MQTT uses that model's converters.
type Attributes = Record<string, any>;
type Clusters = Record<string, Attributes>;

const CLUSTER_IDS: Record<string, number> = {
  genBasic: 0x0000,
  genPowerCfg: 0x0001,
  genGroups: 0x0004,
  genOnOff: 0x0006,
  genLevelCtrl: 0x0008,
  lightingColorCtrl: 0x0300,
  msTemperatureMeasurement: 0x0402,
  msRelativeHumidity: 0x0405,
  ssIasZone: 0x0500,
  seMetering: 0x0702,
  haElectricalMeasurement: 0x0b04,
};

const relay = { genOnOff: { onOff: 0 }, genGroups: {} };
const dimmer = { ...relay, genLevelCtrl: { currentLevel: 254 } };
const white = { colorMode: 2, colorTemperature: 370, colorTempPhysicalMin: 153, colorTempPhysicalMax: 500 };
const colour = { ...white, currentX: 30_000, currentY: 26_900, currentHue: 0, enhancedCurrentHue: 0 };
const colourBulb = { ...dimmer, lightingColorCtrl: { ...colour, currentSaturation: 0, colorCapabilities: 31 } };
const meter = { haElectricalMeasurement: { activePower: 0, rmsVoltage: 230, rmsCurrent: 0 } };
const battery = { genPowerCfg: { batteryPercentageRemaining: 180, batteryVoltage: 30 } };
const zone = { ...battery, ssIasZone: { zoneStatus: 0, zoneState: 1 } };
const climate = { msTemperatureMeasurement: { measuredValue: 2100 }, msRelativeHumidity: { measuredValue: 4500 } };

/** The manufacturer, the model's Zigbee ID, and the clusters of each endpoint. */
const MODELS = {
  dimmer: ['IKEA of Sweden', 'TRADFRI bulb E27 W opal 1000lm', { 1: dimmer }],
  xyBulb: ['IKEA of Sweden', 'TRADFRI bulb E27 CWS opal 600lm', { 1: colourBulb }],
  hueBulb: ['Philips', 'LCT015', { 11: colourBulb }],
  plug: ['innr', 'SP 120', { 1: { ...relay, ...meter, seMetering: { currentSummDelivered: 1234 } } }],
  doubleSocket: ['Aurora', 'DoubleSocket50AU', { 1: { ...relay, ...meter }, 2: { ...relay, ...meter } }],
  thermometer: ['eWeLink', 'TH01', { 1: { ...battery, ...climate } }],
  motion: ['eWeLink', 'MS01', { 1: zone }],
  contact: ['eWeLink', 'DS01', { 1: zone }],
  leak: ['eWeLink', 'SNZB-05', { 1: zone }],
  button: ['eWeLink', 'WB01', { 1: battery }],
  repeater: ['IKEA of Sweden', 'TRADFRI Signal Repeater', { 1: {} }],
} satisfies Record<string, [string, string, Record<number, Clusters>]>;

/** What the commands of the Zigbee Cluster Library do to a light or a relay. */
function obey(clusters: Clusters, command: string, payload: Attributes): void {
  const { genOnOff: power, genLevelCtrl: level, lightingColorCtrl: tint } = clusters;
  if (command === 'on' || command === 'off') power!.onOff = Number(command === 'on');
  if (command === 'moveToLevelWithOnOff') power!.onOff = Number(payload.level > 0);
  // A light that is off ignores its other commands.
  if (!power?.onOff) return;
  if (command.startsWith('moveToLevel')) level!.currentLevel = payload.level;
  if (command === 'moveToColorTemp') Object.assign(tint!, { colorMode: 2, colorTemperature: payload.colortemp });
  if (command === 'moveToColor')
    Object.assign(tint!, { colorMode: 1, currentX: payload.colorx, currentY: payload.colory });
  if (/moveToHueAndSaturation$/i.test(command)) {
    const enhancedCurrentHue = payload.enhancehue ?? payload.hue * 256;
    const hue = { enhancedCurrentHue, currentHue: enhancedCurrentHue >> 8 };
    Object.assign(tint!, { colorMode: 0, ...hue, currentSaturation: payload.saturation });
  }
}

let lastAddress = 0;

export class SimulatedDevice {
  readonly address = ++lastAddress;
  readonly ieee = `0x00124b00${this.address.toString(16).padStart(8, '0')}`;
  readonly name: string;
  /** Its settings in Zigbee2MQTT. */
  readonly options: object;
  readonly endpoints: Record<number, Clusters>;
  isPowered = true;
  /** The commands that it has carried out, and every frame that was sent to it. */
  readonly commands: string[] = [];
  frames = 0;
  /** The requests for it in Zigbee2MQTT's queue: now, and at most. */
  queued = 0;
  mostQueued = 0;
  send: (message: object) => void = () => undefined;
  readonly #basic: Attributes;

  constructor(model: keyof typeof MODELS, name: string, options = {}) {
    const [manufacturerName, modelId, endpoints] = MODELS[model];
    this.name = name;
    this.options = options;
    this.endpoints = JSON.parse(JSON.stringify(endpoints));
    this.#basic = { manufacturerName, modelId, powerSource: this.clusters.genPowerCfg ? 3 : 1 };
    this.clusters.genBasic = this.#basic;
  }

  /** Those of its first endpoint. */
  get clusters(): Clusters {
    return Object.values(this.endpoints)[0]!;
  }

  get isOn(): boolean {
    return this.clusters.genOnOff!.onOff === 1;
  }

  get #isRouter(): boolean {
    return this.#basic.powerSource === 1;
  }

  /** Changes attributes, as a wall switch or the weather does, and reports them. */
  report(cluster: string, values: Attributes, endpoint?: number): void {
    Object.assign((endpoint ? this.endpoints[endpoint]! : this.clusters)[cluster]!, values);
    this.say(cluster, 'report', values, endpoint);
  }

  /** Motion, an open door or water. */
  alarm(isRaised: boolean): void {
    const zonestatus = (this.clusters.ssIasZone!.zoneStatus = Number(isRaised));
    this.say('ssIasZone', 'statusChangeNotification', { zonestatus, extendedstatus: 0, zoneID: 1, delay: 0 });
  }

  say(cluster: string, command: string, payload = {}, endpoint = Number(Object.keys(this.endpoints)[0])): void {
    this.send({ endpoint, cluster, command, payload });
  }

  /** Most devices announce themselves when their power returns. */
  powerUp({ announces = true } = {}): void {
    this.isPowered = true;
    if (announces) this.send({ event: 'announce' });
  }

  answer({ zdo, endpoint, cluster, command, payload, attributes }: any): object {
    if (zdo) return { result: this.#describe(zdo, endpoint) };
    const clusters = this.endpoints[endpoint] ?? {};
    const values = clusters[cluster] ?? {};
    if (command === 'write') Object.assign(values, payload);
    else if (attributes.length === 0 && cluster !== 'genGroups') {
      this.commands.push(command);
      obey(clusters, command, payload);
    }
    return { values };
  }

  /** Its line in Zigbee2MQTT's database, as after an interview. */
  get record(): object {
    const endpoints = Object.keys(this.endpoints).map((id) => {
      const inClusterList = this.#clusterIds(Number(id));
      return [id, { epId: Number(id), profId: 260, inClusterList, outClusterList: [], clusters: {} }];
    });
    return {
      id: this.address + 1,
      type: this.#isRouter ? 'Router' : 'EndDevice',
      ieeeAddr: this.ieee,
      nwkAddr: this.address,
      manufId: 1,
      manufName: this.#basic.manufacturerName,
      modelId: this.#basic.modelId,
      powerSource: this.#isRouter ? 'Mains (single phase)' : 'Battery',
      endpoints: Object.fromEntries(endpoints),
      interviewState: 'SUCCESSFUL',
      lastSeen: Date.now(),
    };
  }

  #clusterIds(endpoint: number): number[] {
    return Object.keys(this.endpoints[endpoint]!).map((name) => CLUSTER_IDS[name]!);
  }

  #describe(request: string, endpoint: number): object | undefined {
    if (request === 'NODE_DESCRIPTOR_REQUEST')
      return { manufacturerCode: 1, logicalType: this.#isRouter ? 1 : 2, serverMask: { stackComplianceRevision: 23 } };
    if (request === 'ACTIVE_ENDPOINTS_REQUEST') return { endpointList: Object.keys(this.endpoints).map(Number) };
    if (request === 'SIMPLE_DESCRIPTOR_REQUEST')
      return { profileId: 260, deviceId: 256, inClusterList: this.#clusterIds(endpoint), outClusterList: [] };
    return undefined;
  }
}
