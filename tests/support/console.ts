/** What some work passes to a method of the console, which meanwhile shows nothing. */
export function captured(method: "log" | "warn", work: () => unknown): unknown[][] {
  const original = console[method], calls: unknown[][] = [];
  console[method] = (...given) => void calls.push(given);
  try {
    work();
  } finally {
    console[method] = original;
  }
  return calls;
}

/** Does work that is known to be warned of, such as making a kernel that drops results. */
export function quietly<T>(work: () => T): T {
  let result: T;
  captured("warn", () => result = work());
  return result!;
}

/** The text of each warning that some work gives. */
export function warningsOf(work: () => unknown): string[] {
  return captured("warn", work).map((given) => given.join(" "));
}
