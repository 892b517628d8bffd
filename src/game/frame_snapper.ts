/** A browser's clock is rounded to as much as this many seconds. */
const COARSEST = 0.001;
/** With more frames than this to a step, one more or less does not show. */
const MOST_FRAMES = 12;

/**
 * Takes the rounding of a clock out of the lengths of frames. Without this, a screen that keeps pace with
 * the steps has frames that are in turn a little short and a little long, and so run 0, 1 and 2 of them.
 */
export class FrameSnapper {
  /** The steps' worth of time that has passed and has not been handed on. It may be negative. */
  #held = 0;

  constructor(private readonly dt: number) {}

  /** A frame's length in steps. One that is nearly a whole number of them, or a half, a third and so on, counts as just that. */
  stepsIn(seconds: number): number {
    const steps = seconds / this.dt;
    const even = steps > 0.75
      ? Math.round(steps)
      : 1 / Math.min(Math.round(1 / steps), MOST_FRAMES);
    const tolerance = Math.min(COARSEST / this.dt, 0.1 * Math.min(even, 1));
    const held = this.#held + (steps - even);
    if (Math.abs(steps - even) <= tolerance && Math.abs(held) <= 2 * tolerance) {
      this.#held = held;
      return even;
    }
    // What was held back is handed on now, so that no time is lost or made.
    const due = steps + this.#held;
    this.#held = Math.min(due, 0);
    return Math.max(due, 0);
  }
}
