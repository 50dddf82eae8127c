const SHORTEST_GAP_MS = 40;

/**
 * Sends one change at a time, so that none overtakes another. Changes made meanwhile are merged into the next,
 * and are given up with the one before them if that fails.
 */
export function inTurn<Change extends object, Answer>(
  send: (change: Change) => Promise<Answer>,
): (change: Change) => Promise<Answer> {
  let free: Promise<unknown> | null = null;
  let waiting: { change: Change; answer: Promise<Answer> } | null = null;

  const start = (change: Change): Promise<Answer> => {
    waiting = null;
    const answer = send(change);
    const over = Promise.all([answer, new Promise((resolve) => setTimeout(resolve, SHORTEST_GAP_MS))]);
    free = over;
    over.then(
      () => {
        if (!waiting) free = null;
      },
      () => {
        free = null;
        waiting = null;
      },
    );
    return answer;
  };

  return (change: Change): Promise<Answer> => {
    if (!free) return start(change);
    if (waiting) Object.assign(waiting.change, change);
    else {
      const merged = { ...change };
      waiting = { change: merged, answer: free.then(() => start(merged)) };
    }
    return waiting.answer;
  };
}
