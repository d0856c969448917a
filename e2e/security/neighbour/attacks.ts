// What the second tenant sends.
import fc from 'fast-check';
import { Operation, type ResourceDeclaration } from '#core';
import { bodyOf, notificationOf, oneOf, oneOfEachType, parametersOf, type Vocabulary } from './arbitraries.js';
import { type Target, targetAt } from './victim.js';

/** A home that registers after the attack. */
export const NEWCOMER = 'home-3';
/** Longer than a transport waits, so a request that is held until then fails the test. */
export const FAR_OFF = '50000';
const CLOUD = targetAt('/in-cse/-', 'm2m:cb');
export const OWN = [targetAt('/in-cse/Cphone2', 'm2m:ae'), targetAt('/in-cse/home-2', 'm2m:csr')];
/** With a token, under a name. The last two are not its own. */
const SENDERS = [
  { id: 'Cphone2', fr: '/in-cse/Cphone2' },
  { id: '/home-2', fr: '/home-2' },
  { id: '/home-2', fr: '/home-2/Cgateway' },
  { id: '/home-2', fr: '/home-1/Clamp' },
  { id: 'Cphone2', fr: '/in-cse/Cphone1' },
];
export const HONEST = SENDERS.slice(0, 3);
/** `relayed` stands for a cloud that passes everything on unchecked, as an earlier release or another vendor's may. */
const WAYS = ['cloud', 'cloud', 'cloud', 'cloud', 'relayed', 'relayed', 'relayed', 'home'] as const;

export interface Attack {
  sender: (typeof SENDERS)[number];
  way: (typeof WAYS)[number];
  target: Target;
  request: Record<string, any>;
}

/** Every type under each CSEBase and under the neighbour's own registrations, and one parent of the victim's. */
export function creations(theirs: Target[], own: Target[], words: Vocabulary, seed: number): fc.Arbitrary<Attack>[] {
  const squatting = { ...words, hints: { ...words.hints, rn: [NEWCOMER] } };
  return oneOfEachType(seed).flatMap((declaration) => {
    const fitting = (targets: Target[]) => targets.filter((each) => each.declaration.children.includes(declaration.ty));
    const places = [theirs.slice(0, 1), [CLOUD], own, theirs.slice(1)].map(fitting).filter(({ length }) => length > 0);
    // A type that fits nowhere is sent all the same.
    return (places.length > 0 ? places : [theirs]).flatMap((parents) =>
      (parents[0] === theirs[0] ? (['cloud', 'relayed'] as const) : (['cloud'] as const)).flatMap((way) =>
        SENDERS.slice(0, 2).map((sender) =>
          fc.record({
            sender: fc.constant(sender),
            way: fc.constant(way),
            target: oneOf(parents),
            request: fc
              .tuple(bodyOf(declaration, 'create', parents[0] === CLOUD ? squatting : words, 4), parametersOf(words, 1))
              .map(([pc, more]) => ({ ...more, op: Operation.create, ty: declaration.ty, pc })),
          }),
        ),
      ),
    );
  });
}

/** Any operation with any parameters, on any resource or virtual child. */
export function anything(theirs: Target[], own: Target[], words: Vocabulary, children: string[], seed: number) {
  const creating = (declaration: ResourceDeclaration) =>
    bodyOf(declaration, 'create', words, 15).map((pc) => ({ op: Operation.create, ty: declaration.ty, pc }));
  const [anyCreate, parameters] = [fc.oneof(...oneOfEachType(seed).map(creating)), parametersOf(words, 8)];
  const notify = notificationOf(words).map((pc) => ({ op: Operation.notify, pc }));
  const searches = oneOf([{ fc: { fu: 1 } }, { rcn: 4 }, { rcn: 6 }]).map((how) => ({
    op: Operation.retrieve,
    ...how,
  }));
  const plain = oneOf([Operation.retrieve, Operation.retrieve, Operation.delete]).map((op) => ({ op }));
  const child = fc.oneof({ weight: 5, arbitrary: fc.constant('') }, oneOf(children.map((name) => `/${name}`)));
  const commons = [CLOUD, ...theirs.slice(0, 8)];
  return fc.oneof(oneOf(commons), oneOf(theirs), oneOf([...own, ...OWN])).chain((target) => {
    const update = bodyOf(target.declaration, 'update', words, 15).map((pc) => ({ op: Operation.update, pc }));
    return fc.record({
      sender: fc.oneof({ weight: 4, arbitrary: oneOf(HONEST) }, oneOf(SENDERS)),
      way: oneOf(WAYS),
      target: child.map((name) => ({ ...target, to: target.to + name })),
      request: fc
        .tuple(parameters, fc.oneof(plain, plain, searches, update, anyCreate, notify))
        .map(([more, core]) => ({ ...more, ...core })),
    });
  });
}

/** `url` is the neighbour's own server, and the only URL that it names. */
export function vocabularyFor(theirs: Target[], url: string): Vocabulary {
  const ids = [
    '/home-1',
    '/home-2',
    `/${NEWCOMER}`,
    '/lan',
    '/in-cse/Cphone1',
    '/in-cse/Cphone2',
    '/home-1/Clamp',
    'all',
  ];
  const late = ['120000'];
  return {
    texts: [...theirs.map(({ to }) => to), ...ids, url],
    hints: {
      rn: [NEWCOMER, 'home_gateway', 'a', 'b', 'c', 'd', 'e', 'f'],
      nu: [[url], ['/cabin/Clamp'], ['/home-1/-/lamp', '/cabin/-'], ['/cabin/-', url], ['/in-cse/Cphone1']],
      nl: ['/in-cse/-/node', '/home-1/-/node'],
      dcse: [['/lan'], ['/home-1', `/${NEWCOMER}`]],
      ...{ srv: [['3']], rvi: ['2a', '3', '4'], api: ['Nx'], csi: ['/home-2'], mt: [0, 0, 3] },
      ...{ oet: [FAR_OFF], rqet: late, rset: late, rp: late },
    },
  };
}
