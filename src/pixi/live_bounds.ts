// Pixi has no hook for being measured, so these listen to the two properties that it reads then.

import type { Container } from "pixi.js";

/**
 * Makes Pixi measure a container afresh each time. `getLocalBounds()` and `width` keep their answer
 * until a counter in the container changes, and nothing tells a layer that a column has been written.
 * `onAsk` hears `true` when they ask for the counter, and `false` when it was only to count it up.
 */
export function neverKeepBounds(
  container: Container,
  onAsk?: (isMeasuring: boolean) => void,
): void {
  let reads = 0;
  Object.defineProperty(container, "_didViewChangeTick", {
    get(): number {
      onAsk?.(true);
      return ++reads;
    },
    set: () => onAsk?.(false),
  });
}

/**
 * Calls `prepare` when Pixi starts to measure a container, which it does by reading `boundsArea`.
 * `byMethod` is true for `getLocalBounds()`, `width` and `height`, and false for `generateTexture`.
 */
export function beforeMeasuring(container: Container, prepare: (byMethod: boolean) => void): void {
  let area = container.boundsArea;
  let asked = false;
  neverKeepBounds(container, (isMeasuring) => asked = isMeasuring);
  Object.defineProperty(container, "boundsArea", {
    get(): Container["boundsArea"] {
      const byMethod = asked;
      asked = false;
      if (!area) prepare(byMethod);
      return area;
    },
    set(given: Container["boundsArea"]): void {
      area = given;
    },
  });
}
