/** The rows or links that a refresh may go through, on average, for one answer. */
const BUDGET = 20_000;

/**
 * Keeps a costly answer for as many refreshes as it takes to pay for it. `find` gives the answer and
 * the rows or links that it went through. Another key is answered at once.
 */
export function paced<K, T>(find: (key: K) => readonly [answer: T, cost: number]): (key: K) => T {
  let kept: { key: K; answer: T } | undefined;
  let debt = 0;
  return (key) => {
    debt -= BUDGET;
    if (kept === undefined || kept.key !== key || debt <= 0) {
      const [answer, cost] = find(key);
      kept = { key, answer };
      debt = cost;
    }
    return kept.answer;
  };
}
