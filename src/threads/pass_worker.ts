import { type Job, type Port, type Reply, WORKER_NAME } from "./job.ts";

/** How long a module may take to load and call `servePasses`. */
const START_MS = 60_000;

declare const Worker: new (
  url: string,
  options: { type: "module"; name: string },
) => Port & { terminate(): void };

/** One worker of a pool, which does one job at a time. */
export class PassWorker {
  readonly #worker: InstanceType<typeof Worker>;
  readonly #ready: Promise<void>;
  #pending: { resolve(): void; reject(error: unknown): void } | undefined;
  /** Why it can work no more. */
  stopped: Error | undefined;

  constructor(url: string) {
    try {
      this.#worker = new Worker(url, { type: "module", name: WORKER_NAME });
    } catch (cause) {
      const advice = "give a full URL, such as new URL(path, import.meta.url)";
      throw URL.canParse(url) ? cause : new TypeError(`Cannot start ${url}: ${advice}`, { cause });
    }
    const timer = setTimeout(
      () => this.stop(new Error(`The worker ${url} has not called servePasses`)),
      START_MS,
    );
    this.#ready = this.#reply().catch(() => {}).finally(() => clearTimeout(timer));
    this.#worker.addEventListener("message", ({ data }) => {
      const reply = data as Reply | undefined;
      if (reply?.denizen === "failed") this.#pending?.reject(reply.error);
      else if (reply?.denizen !== undefined) this.#pending?.resolve();
    });
    this.#worker.addEventListener("error", (event) => {
      event.preventDefault();
      this.stop(
        new Error(`The worker ${url} failed: ${event.message ?? "it could not be loaded"}`),
      );
    });
  }

  async run(job: Job): Promise<void> {
    await this.#ready;
    if (this.stopped !== undefined) throw this.stopped;
    this.#worker.postMessage(job);
    await this.#reply();
  }

  stop(reason: Error): void {
    this.stopped ??= reason;
    this.#worker.terminate();
    this.#pending?.reject(this.stopped);
  }

  #reply(): Promise<void> {
    return new Promise((resolve, reject) => this.#pending = { resolve, reject });
  }
}
