// Runs the real Zigbee2MQTT, whose folder is the first argument, with this radio in place of a coordinator stick.
// The radio passes each Zigbee frame to the parent process, where the simulated devices outlast a restart.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setImmediate } from 'node:timers';
import { setTimeout as sleep } from 'node:timers/promises';

const require = createRequire(join(process.argv[2], 'index.js'));
const { Zcl, Zdo } = require('zigbee-herdsman');
const { Adapter } = require('zigbee-herdsman/dist/adapter/adapter.js');
const { Queue } = require('zigbee-herdsman/dist/utils/queue.js');

const answers = new Map();
let lastId = 0;

/** Resolves with the device's answer, or with `{ silentMs }` if it has no power. */
function transmit(message) {
  return new Promise((resolve) => {
    answers.set(++lastId, resolve);
    process.send({ id: lastId, ...message });
  });
}

const attributeOf = (cluster, key) =>
  Object.values(cluster.attributes).find(({ ID, name }) => ID === key || name === key);

class Radio extends Adapter {
  /** As in herdsman's Z-Stack adapter: one request at a time for each device, and none is ever withdrawn. */
  #queue = new Queue(16);

  start = async () => 'resumed';
  stop = async () => undefined;
  permitJoin = async () => undefined;
  sendZclFrameToAll = async () => undefined;
  supportsBackup = async () => false;
  getCoordinatorIEEE = async () => '0x00124b0000000000';
  getCoordinatorVersion = async () => ({ type: 'simulated', meta: {} });
  getNetworkParameters = async () => ({ panID: 0x1a62, extendedPanID: '0xdddddddddddddddd', channel: 11 });

  /** Two attempts, each of which waits out its timeout. */
  async #send(address, message) {
    process.send({ address, queued: 1 });
    try {
      return await this.#queue.execute(async () => {
        for (let attempt = 0; attempt < 2; attempt++) {
          const answer = await transmit({ address, ...message });
          if (!answer.silentMs) return answer;
          await sleep(answer.silentMs);
        }
        throw new Error('Timeout');
      }, address);
    } finally {
      process.send({ address, queued: -1 });
    }
  }

  async sendZdo(_ieee, address, cluster, payload) {
    const { result } = await this.#send(address, { zdo: Zdo.ClusterId[cluster], endpoint: payload.at(-1) });
    return [Zdo.Status.SUCCESS, result];
  }

  async sendZclFrameToEndpoint(_ieee, address, endpoint, frame) {
    const { cluster, command, payload, header } = frame;
    if (command.name === 'defaultRsp') return undefined;
    const nameOf = ({ attrId }) => attributeOf(cluster, attrId)?.name;
    const request = { endpoint, cluster: cluster.name, command: command.name };
    const { values } = await this.#send(address, {
      ...request,
      payload: header.isGlobal ? Object.fromEntries(payload.map((each) => [nameOf(each), each.attrData])) : payload,
      attributes: header.isGlobal ? payload.map(nameOf) : [],
    });
    const read = ({ attrId }) => {
      const { name, type } = attributeOf(cluster, attrId) ?? {};
      if (values[name] === undefined) return { attrId, status: Zcl.Status.UNSUPPORTED_ATTRIBUTE };
      return { attrId, status: 0, dataType: type, attrData: values[name] };
    };
    const answer = (name, body, isGlobal = true) =>
      this.#receive({ address, endpoint }, cluster, name, body, isGlobal, header.transactionSequenceNumber);
    if (command.name === 'read') return answer('readRsp', payload.map(read));
    if (header.isGlobal) return answer(`${command.name}Rsp`, [{ status: 0 }]);
    if (cluster.name === 'genGroups') return answer(`${command.name}Rsp`, { status: 0, ...payload }, false);
    return answer('defaultRsp', { cmdId: command.ID, statusCode: 0 });
  }

  /** What a device sends unasked. */
  hear({ event, address, ieee, endpoint, cluster: name, command, payload }) {
    if (event === 'join') return this.emit('deviceJoined', { networkAddress: address, ieeeAddr: ieee });
    if (event === 'announce') {
      const announcement = [Zdo.Status.SUCCESS, { nwkAddress: address, eui64: ieee }];
      return this.emit('zdoResponse', Zdo.ClusterId.END_DEVICE_ANNOUNCE, announcement);
    }
    const cluster = Zcl.Utils.getCluster(name, undefined, {});
    if (command !== 'report') return this.#receive({ address, endpoint }, cluster, command, payload, false);
    const records = Object.entries(payload).map(([key, attrData]) => {
      const { ID, type } = attributeOf(cluster, key);
      return { attrId: ID, dataType: type, attrData };
    });
    return this.#receive({ address, endpoint }, cluster, command, records, true);
  }

  #receive(from, cluster, command, payload, isGlobal, sequence = ++lastId % 256) {
    const type = isGlobal ? Zcl.FrameType.GLOBAL : Zcl.FrameType.SPECIFIC;
    // A button is the client of the cluster whose commands it sends.
    const isClient = !isGlobal && command in cluster.commands;
    const direction = isClient ? Zcl.Direction.CLIENT_TO_SERVER : Zcl.Direction.SERVER_TO_CLIENT;
    const frame = Zcl.Frame.create(type, direction, true, undefined, sequence, command, cluster, payload, {});
    const reception = { linkquality: 120, groupID: 0, wasBroadcast: false, destinationEndpoint: 1 };
    const received = { ...from, ...reception, clusterID: cluster.ID, header: frame.header, data: frame.toBuffer() };
    this.emit('zclPayload', received);
    return received;
  }
}

const radio = new Radio();
Adapter.create = async () => radio;
function take(message) {
  if (!message.id) return void radio.hear(message);
  answers.get(message.id)(message);
  answers.delete(message.id);
}
// Each in a turn of its own, so that a report cannot overtake an earlier answer.
process.on('message', (message) => setImmediate(take, message));
process.on('disconnect', () => process.exit(1));

// The package's own index.js would try to rebuild it inside a git checkout, and may open an onboarding page.
const { Controller } = require('./dist/controller.js');
const controller = new Controller(undefined, (code) => process.exit(code));
process.on('SIGTERM', () => controller.stop());
await controller.start();
process.send({ isStarted: true });
