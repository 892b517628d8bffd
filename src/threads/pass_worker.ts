import { wrongType } from "../errors/refusal.ts";
import { GREETING, type Job, type Port, type Reply, WORKER_NAME } from "./job.ts";

type WebWorker = Port & { terminate(): void };

declare const Worker: new (url: string, options: { type: "module"; name: string }) => WebWorker;

/** Time beyond this between two greetings is not counted: a busy thread could hear no answer in it. */
const LONGEST_TICK = 250;

/** The workers that functions have given. With two owners, one would take the other's replies. */
const adopted = /* @__PURE__ */ new WeakSet<WebWorker>();

/** One worker of a pool, which does one job at a time. However it fails, what waits for it settles. */
export class PassWorker {
  readonly #worker: WebWorker;
  readonly #ready: Promise<void>;
  readonly #terminate: () => void;
  #pending: { resolve(): void; reject(error: unknown): void } | undefined;
  #expected: Reply["denizen"] = "ready";
  /** Why it can work no more. */
  stopped: Error | undefined;

  constructor(source: string | (() => unknown), startTimeout: number) {
    const worker = start(source);
    this.#worker = worker;
    const name = typeof source === "string" ? `The worker ${source}` : "A worker";
    const fail = (cause: string): void => this.stop(new Error(`${name} ${cause}`));
    this.#terminate = worker.terminate.bind(worker);
    worker.terminate = () => fail("was terminated by something other than its pool");
    worker.addEventListener("message", ({ data }) => {
      const reply = data as Reply | undefined;
      if (reply?.denizen === "closed") fail("closed itself");
      else if (reply?.denizen === "failed") this.#pending?.reject(errorOf(reply));
      else if (reply?.denizen === this.#expected) this.#pending?.resolve();
    });
    worker.addEventListener("messageerror", () => fail("sent a reply that could not be read"));
    worker.addEventListener("close", () => fail("closed itself"));
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      fail(`failed: ${event.message ?? NOT_LOADED}`);
    });
    // A greeting that comes before the module listens is lost, so it is repeated.
    let waited = 0;
    let last = performance.now();
    const greeter = setInterval(() => {
      const now = performance.now();
      waited += Math.min(now - last, LONGEST_TICK);
      last = now;
      if (waited < startTimeout) return worker.postMessage(GREETING);
      fail(
        `has not called servePasses within ${startTimeout} ms; if it is only slow, raise startTimeout`,
      );
    }, 20);
    this.#ready = this.#reply().catch(() => {}).finally(() => {
      this.#expected = "done";
      clearInterval(greeter);
    });
    worker.postMessage(GREETING);
  }

  async run(job: Job): Promise<void> {
    await this.#ready;
    if (this.stopped !== undefined) throw this.stopped;
    this.#worker.postMessage(job);
    await this.#reply();
  }

  stop(reason: Error): void {
    this.stopped ??= reason;
    this.#terminate();
    this.#pending?.reject(this.stopped);
  }

  #reply(): Promise<void> {
    return new Promise((resolve, reject) => this.#pending = { resolve, reject });
  }
}

const NOT_LOADED = "it could not be loaded. Check that its script is served with the page's " +
  '"Cross-Origin-Embedder-Policy" header too, and under a bundler give the pool ' +
  '() => new Worker(new URL(path, import.meta.url), { type: "module" })';

function start(source: string | (() => unknown)): WebWorker {
  if (typeof source === "function") {
    const worker = source() as WebWorker | undefined;
    if (
      typeof worker?.addEventListener === "function" && typeof worker.terminate === "function" &&
      !adopted.has(worker)
    ) {
      adopted.add(worker);
      return worker;
    }
    throw wrongType("start workers", "the function to return a new Worker", worker);
  }
  try {
    return new Worker(source, { type: "module", name: WORKER_NAME });
  } catch (cause) {
    const advice = "give a full URL, such as new URL(path, import.meta.url)";
    throw isFullUrl(source) ? cause : new TypeError(`Cannot start ${source}: ${advice}`, { cause });
  }
}

/** As `URL.canParse`, which Chrome before 120 and Safari before 17 lack. */
function isFullUrl(text: string): boolean {
  try {
    new URL(text);
    return true;
  } catch {
    return false;
  }
}

function errorOf({ error, fields = {} }: Reply): unknown {
  for (const [key, value] of Object.entries(fields)) {
    Reflect.defineProperty(error as object, key, {
      value,
      enumerable: key !== "name",
      writable: true,
      configurable: true,
    });
  }
  return error;
}
