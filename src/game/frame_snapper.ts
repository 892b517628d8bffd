/** A browser's clock is rounded to as much as this many seconds. */
const COARSEST = 0.001;
/** With more frames than this to a step, one more or less does not show. */
const MOST_FRAMES = 12;
/** The screen's rate is judged by about this many frames. */
const REMEMBERED = 32;

/**
 * Takes the rounding and jitter of a clock out of the lengths of frames. Without this, a screen that keeps
 * pace with the steps has frames that are in turn a little short and a little long, and so run 0, 1 and 2 of them.
 * Its lengths are all in steps.
 */
export class FrameSnapper {
  /** The time that has passed and has not been handed on. It may be negative. */
  #held = 0;
  /** The mean length of the latest frames. The errors of a clock cancel out in it. */
  #mean = 0;
  #frames = 0;
  readonly #tick: number;

  constructor(private readonly dt: number) {
    this.#tick = COARSEST / dt;
  }

  /** A frame's length. While frames are nearly a whole number of steps, or a half, a third and so on, each counts as just that. */
  stepsIn(seconds: number): number {
    const steps = Math.min(seconds / this.dt, Number.MAX_SAFE_INTEGER);
    this.#measure(steps);
    const even = evenLengthNear(this.#mean);
    const slack = this.#keepsPace(even) ? Math.min(2 * this.#tick, even, 1) : 0;
    // Only what the slack cannot hold is handed on, so a slow drift never swings back and forth.
    const due = steps + this.#held;
    const handed = Math.max(Math.min(even, due + slack), due - slack, 0);
    this.#held = due - handed;
    return handed;
  }

  #measure(steps: number): void {
    const error = steps - this.#mean;
    // No clock is so far out. The game has stalled, or the screen has a new rate.
    const isNewRate = Math.abs(error) > Math.min(3 * this.#tick, 0.75 * this.#mean);
    this.#frames = isNewRate ? 1 : Math.min(this.#frames + 1, REMEMBERED);
    this.#mean = isNewRate ? steps : this.#mean + error / this.#frames;
  }

  /** Whether the mean is within a tenth of an even length. That of a few frames is rougher, and gets more room. */
  #keepsPace(even: number): boolean {
    // One frame alone may be an exact time that a test has given.
    const share = this.#frames === 1 ? 0.1 : Math.max(0.1, 0.3 / this.#frames);
    return Math.abs(this.#mean - even) <= Math.min(this.#tick, share * Math.min(even, 1));
  }
}

function evenLengthNear(steps: number): number {
  return steps > 0.75 ? Math.round(steps) : 1 / Math.min(Math.round(1 / steps), MOST_FRAMES);
}
