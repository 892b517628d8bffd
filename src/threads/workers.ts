import { callAway, type Crew, type Mail } from "../wasm/team.ts";
import { type InlineWorker, startInline } from "./inline_worker.ts";
import { workerProgram } from "./team_worker.ts";

/** The ticks of a tenth of a second that workers have to start in. A stall of this thread is only one. */
const START_TICKS = 100;

/** The workers of a team. One that fails is left out from then on. */
export class Workers implements Crew {
  /** Why there are fewer than were asked for. */
  reason: string | undefined;
  #board: Int32Array | undefined;
  readonly #all = new Set<InlineWorker>();
  readonly #ready = new Set<InlineWorker>();

  /** `onNone` is called when the last has gone. */
  constructor(private readonly onNone: () => void) {}

  get size(): number {
    return this.#ready.size;
  }

  /** Resolves once each has answered, has failed, or has run out of time. */
  start(count: number, board: Int32Array): Promise<void> {
    this.#board = board;
    return new Promise((resolve) => {
      let ticks = 0;
      const timer = setInterval(() => {
        if (++ticks < START_TICKS) return;
        for (const worker of this.#all) {
          if (!this.#ready.has(worker)) this.#drop(worker, "a worker did not start");
        }
        settle();
      }, 100);
      const settle = (): void => {
        if (this.#ready.size < this.#all.size) return;
        clearInterval(timer);
        resolve();
      };
      try {
        for (let i = 0; i < count; i++) this.#startOne(board, settle);
      } catch (error) {
        this.reason = `a worker could not be started: ${(error as Error).message}`;
      }
      settle();
    });
  }

  post(mail: Mail): void {
    for (const worker of this.#ready) {
      try {
        worker.postMessage(mail);
      } catch (error) {
        this.#drop(worker, `a worker could not be sent its code: ${(error as Error).message}`);
      }
    }
  }

  stop(reason: string | undefined): void {
    if (this.#board !== undefined) callAway(this.#board);
    for (const worker of this.#all) this.#drop(worker, reason);
  }

  #startOne(board: Int32Array, settle: () => void): void {
    const worker = startInline(workerProgram(), {
      message: () => {
        if (this.#all.has(worker)) this.#ready.add(worker);
        settle();
      },
      failure: (cause) => {
        this.#drop(worker, `a worker failed: ${cause}`);
        settle();
      },
    });
    try {
      worker.postMessage(board);
    } catch (error) {
      worker.terminate();
      throw error;
    }
    this.#all.add(worker);
  }

  #drop(worker: InlineWorker, reason: string | undefined): void {
    if (!this.#all.delete(worker)) return;
    this.#ready.delete(worker);
    this.reason ??= reason;
    worker.terminate();
    if (this.#all.size === 0) this.onNone();
  }
}
