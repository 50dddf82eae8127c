import { expect, it } from 'vitest';
import { DropoutTally } from './dropout-tally.ts';

function tallyOf(everySeconds) {
  const tally = new DropoutTally();
  for (let count = 0; count < 20; count++) tally.note(-1000 * everySeconds * (19 - count));
  return tally;
}

it('advises the next period only while dropouts keep coming, and while there is one', () => {
  expect([tallyOf(10).total, tallyOf(10).advice(128, 0), tallyOf(10).advice(512, 0)]).toEqual([20, 256, 1024]);
  expect([tallyOf(60).advice(128, 0), tallyOf(10).advice(128, 600_000), tallyOf(10).advice(1024, 0)]).toEqual([
    null,
    null,
    null,
  ]);
});
