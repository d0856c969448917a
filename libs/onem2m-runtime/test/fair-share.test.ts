import { expect, test } from 'vitest';
import { FairShare } from '../src/fair-share.js';

function takeAll(pool: FairShare, owner: string) {
  const shares = [];
  for (let share; (share = pool.tryTake(owner));) shares.push(share);
  return shares;
}

test('each owner gets half of what the others left, and never more than the pool', () => {
  const pool = new FairShare(16);
  expect([...'abcdef'].map((owner) => takeAll(pool, owner).length)).toEqual([8, 4, 2, 1, 1, 0]);
});

test('a taking larger than the pool gets its turn, and releasing it twice frees it once', () => {
  const pool = new FairShare(4);
  const share = pool.tryTake('a', 100)!;
  expect(pool.tryTake('b')).toBeUndefined();
  share.release();
  share.release();
  expect(takeAll(pool, 'b')).toHaveLength(2);
});

test('those who wait are served in turn, each in its own order', async () => {
  const pool = new FairShare(1);
  const first = pool.tryTake('a')!;
  const served: string[] = [];
  const waiting = ['a1', 'a2', 'a3', 'b1', 'b2'].map(async (name) => {
    const share = await pool.take(name[0]);
    served.push(name);
    share.release();
  });
  first.release();
  await Promise.all(waiting);
  expect(served).toEqual(['a1', 'b1', 'a2', 'b2', 'a3']);
});
