/** Clauses 7.2.1 to 7.3.3 of TR-0025, and how to find each step among the real messages. */
import type { Message } from '#console/web';
import type { Entity } from '../src/demo/front-page-api.js';

type Role = Entity['role'];

/** A message, with the roles of those that it is between. */
export interface Seen extends Message {
  readonly sender?: Role;
  readonly receiver?: Role;
}

export interface Step {
  readonly clause: string;
  readonly title: string;
  readonly text: string;
  /** What to do while there is no message to show. */
  readonly hint: string;
  /** From all successful messages, oldest first. */
  readonly find: (messages: readonly Seen[]) => readonly Seen[];
}

export const CLAUSES: Readonly<Record<string, string>> = {
  '7.2.1': 'Register',
  '7.2.2': 'Create',
  '7.2.3': 'Group',
  '7.2.4': 'Discover',
  '7.3.1': 'Control',
  '7.3.2': 'One light',
  '7.3.3': 'All lights',
};

const TYPE = { policy: 1, ae: 2, container: 3, instance: 4, group: 9, remoteCse: 16, subscription: 23 };
const EARLIER = 'This happened in an earlier run. Start the demo with a new --data folder to see it.';
const SOON = 'This will appear in a moment.';

type Test = (message: Seen) => boolean;
type Find = Step['find'];

const creates =
  (sender: Role, ty: number): Test =>
  (message) =>
    message.sender === sender && message.verb === 'create' && message.ty === ty;
const discovers =
  (sender: Role, ty: number): Test =>
  (message) =>
    message.sender === sender && message.verb === 'discover' && message.ty === ty;
const updates =
  (sender: Role, attribute: string): Test =>
  (message) =>
    message.sender === sender && message.verb === 'update' && message.summary.split(', ').includes(attribute);
const toGroup: Test = ({ target }) => /\/fopt(\/|$)/.test(target);
const findsSomething: Test = ({ outcome }) => outcome !== '0 found';

const all =
  (test: Test): Find =>
  (messages) =>
    messages.filter(test);
const first =
  (...tests: Test[]): Find =>
  (messages) =>
    messages.filter((message) => tests.every((test) => test(message))).slice(0, 1);
const last =
  (...tests: Test[]): Find =>
  (messages) =>
    messages.filter((message) => tests.every((test) => test(message))).slice(-1);
const both =
  (...finds: Find[]): Find =>
  (messages) =>
    finds.flatMap((find) => find(messages));
const firstOfEach =
  (test: Test): Find =>
  (messages) => [
    ...new Map(
      messages
        .filter(test)
        .reverse()
        .map((message) => [message.from, message]),
    ).values(),
  ];

/** Adds the further hops and group members of what was found. They keep its request ID. */
const withHops =
  (find: Find): Find =>
  (messages) => {
    const ids = new Set(find(messages).map(({ rqi }) => rqi));
    return messages.filter(({ rqi }) => rqi !== undefined && ids.has(rqi));
  };

/** The notifications that tell a light of what was found. */
const toldOf =
  (find: Find): Find =>
  (messages) => {
    const subjects = new Set(find(messages).map(({ subject }) => subject));
    return messages.filter(
      ({ verb, subject, receiver }) =>
        verb === 'notify' && receiver === 'light' && subject !== undefined && subjects.has(subject),
    );
  };

const isNews: Test = ({ periodic }) => !periodic;
const command: Test = (message) => creates('phone', TYPE.instance)(message) && !message.target.endsWith('/arrivals');
const toOne = withHops(last(command, (message) => !toGroup(message)));
const toAll = withHops(last(command, toGroup));
const readsLatest: Test = ({ sender, verb, target }) =>
  sender === 'phone' && verb === 'retrieve' && target.endsWith('/la');

export const STEPS: readonly Step[] = [
  {
    clause: '7.2.1',
    title: 'The home joins the cloud',
    text: 'The MN-CSE in the home creates a remoteCSE resource at the IN-CSE. From then on, each knows where to forward requests that are meant for the other.',
    hint: EARLIER,
    find: all(creates('mn-cse', TYPE.remoteCse)),
  },
  {
    clause: '7.2.1',
    title: 'The applications register',
    text: 'Each application creates an AE resource at its nearest CSE: the gateway and the lights at home, the phone in the cloud. Its AE-ID names it in every later request.',
    hint: EARLIER,
    find: all(({ verb, ty }) => verb === 'create' && ty === TYPE.ae),
  },
  {
    clause: '7.2.1',
    title: 'The gateway looks for phones',
    text: 'The gateway asks which AEs in the cloud are labelled as phones. It talks only to its own CSE, which forwards the question.',
    hint: SOON,
    find: withHops(first(discovers('gateway', TYPE.ae), findsSomething, ({ target }) => target.startsWith('/in-cse'))),
  },
  {
    clause: '7.2.1',
    title: 'The gateway says who may use the lights',
    text: 'One accessControlPolicy names the gateway, the lights and the phones. The gateway updates it as it finds them, and the CSE refuses everyone else.',
    hint: EARLIER,
    find: both(all(creates('gateway', TYPE.policy)), all(updates('gateway', 'pv'))),
  },
  {
    clause: '7.2.2',
    title: 'A group for all lights',
    text: 'The gateway creates a group under the same policy. A request to that group will later reach every member.',
    hint: EARLIER,
    find: all(creates('gateway', TYPE.group)),
  },
  {
    clause: '7.2.2',
    title: 'Each light publishes its state',
    text: 'A light creates a container, and puts its first state there as a contentInstance. The newest instance is the state of the light.',
    hint: EARLIER,
    find: (messages) =>
      messages.some(creates('light', TYPE.container))
        ? both(all(creates('light', TYPE.container)), firstOfEach(creates('light', TYPE.instance)))(messages)
        : [],
  },
  {
    clause: '7.2.2',
    title: 'Each light subscribes',
    text: 'A subscription under its container asks the CSE to tell the light of every new instance, whoever creates it.',
    hint: EARLIER,
    find: both(
      all(creates('light', TYPE.subscription)),
      all(({ summary, receiver }) => summary === 'verification' && receiver === 'light'),
    ),
  },
  {
    clause: '7.2.3',
    title: 'The gateway keeps the group up to date',
    text: 'The gateway discovers the light containers, and again whenever it is told that a light has come or gone. It writes the list of members into the group.',
    hint: SOON,
    find: both(last(discovers('gateway', TYPE.container), isNews), last(updates('gateway', 'mid'))),
  },
  {
    clause: '7.2.4',
    title: 'The phone finds the lights',
    text: 'The phone has no list of devices. It discovers the containers and the group in the home, through the IN-CSE.',
    hint: SOON,
    find: withHops(
      both(
        last(discovers('phone', TYPE.container), findsSomething, isNews),
        last(discovers('phone', TYPE.group), findsSomething, isNews),
      ),
    ),
  },
  {
    clause: '7.2.4',
    title: 'The phone reads their states',
    text: 'It retrieves la, the latest instance. Addressed to the group’s fan-out point, fopt, one request brings back the state of every light. While its page is open, subscriptions then tell it of each change.',
    hint: SOON,
    find: withHops(last(readsLatest, toGroup, isNews)),
  },
  {
    clause: '7.3.1',
    title: 'Control is a write and a notification',
    text: 'Nobody talks to a lamp. Whoever wants to switch it stores a new state, and the CSE tells the light. Even the light’s own wall switch goes that way.',
    hint: 'Click a bulb to use its wall switch.',
    find: (messages) => {
      const flip = last(creates('light', TYPE.instance), (message) => toldOf(() => [message])(messages).length > 0);
      return both(flip, toldOf(flip))(messages);
    },
  },
  {
    clause: '7.3.2',
    title: 'The phone switches one light',
    text: 'A tap creates a contentInstance in that light’s container. The IN-CSE forwards the request; the MN-CSE checks the policy, stores the instance and notifies the light.',
    hint: 'Tap one light on the phone.',
    find: both(toOne, toldOf(toOne)),
  },
  {
    clause: '7.3.3',
    title: 'The phone switches all lights',
    text: 'One request goes to the group’s fan-out point. The MN-CSE repeats it for each member and answers once for all, and each light gets its own notification.',
    hint: 'Tap “All lights” on the phone.',
    find: both(toAll, toldOf(toAll)),
  },
];

/** The IDs of a step's messages. */
export function messagesOf(step: Step, messages: readonly Message[], home: readonly Entity[]): Set<string> {
  const roles = new Map(home.map(({ id, role }) => [id, role]));
  const seen = messages
    .filter(({ rsc }) => rsc < 4000)
    .map((message) => ({ ...message, sender: roles.get(message.from), receiver: roles.get(message.to) }))
    .sort((a, b) => a.started - b.started);
  return new Set(step.find(seen).map(({ id }) => id));
}
