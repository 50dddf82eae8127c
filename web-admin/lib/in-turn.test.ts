import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { inTurn } from './in-turn.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function network() {
  const sent = [];
  const send = inTurn((change) => new Promise((answer, fail) => sent.push({ change: { ...change }, answer, fail })));
  return { sent, send };
}

it('sends the first change at once, and merges those that wait behind it', async () => {
  const { sent, send } = network();
  const answers = [send({ gain: 1 }), send({ gain: 2, bypass: true }), send({ gain: 3 })];
  await vi.runAllTimersAsync();
  expect(sent.map(({ change }) => change)).toEqual([{ gain: 1 }]);
  sent[0].answer('first');
  await vi.runAllTimersAsync();
  expect(sent[1].change).toEqual({ gain: 3, bypass: true });
  sent[1].answer('second');
  expect(await Promise.all(answers)).toEqual(['first', 'second', 'second']);
});

it('gives up what waited behind a failure, and never sends it later', async () => {
  const { sent, send } = network();
  const outcomes = Promise.allSettled([send({ gain: 1 }), send({ bypass: true })]);
  sent[0].fail(new Error('no Wi-Fi'));
  expect((await outcomes).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  await vi.runAllTimersAsync();
  void send({ gain: 5 });
  expect(sent.map(({ change }) => change)).toEqual([{ gain: 1 }, { gain: 5 }]);
});
