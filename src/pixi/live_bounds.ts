import type { Container } from "pixi.js";

/**
 * Makes Pixi measure a container afresh each time. Pixi keeps local bounds until a counter in the
 * container changes, and nothing tells a layer that a column has been written.
 */
export function neverKeepBounds(container: Container): void {
  let reads = 0;
  Object.defineProperty(container, "_didViewChangeTick", { get: () => ++reads, set() {} });
}

/** Calls `prepare` whenever Pixi starts to measure a container, which it does by `boundsArea`. */
export function beforeMeasuring(container: Container, prepare: () => void): void {
  let area = container.boundsArea;
  neverKeepBounds(container);
  Object.defineProperty(container, "boundsArea", {
    get() {
      if (!area) prepare();
      return area;
    },
    set(given: Container["boundsArea"]) {
      area = given;
    },
  });
}
