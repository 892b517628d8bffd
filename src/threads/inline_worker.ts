/** A worker that was started from text, on any host. */
export interface InlineWorker {
  postMessage(message: unknown): void;
  terminate(): unknown;
}

/** What becomes of a worker. */
export interface Listener {
  message(): void;
  /** It may be called more than once. */
  failure(cause: string): void;
}

interface InlineWebWorker extends InlineWorker {
  addEventListener(
    type: string,
    listener: (event: { message?: string; preventDefault(): void }) => void,
  ): void;
}

interface NodeWorker extends InlineWorker {
  on(type: string, listener: (error: Error) => void): void;
}

interface Host {
  readonly Worker?: new (url: string, options: object) => InlineWebWorker;
  readonly process?: {
    getBuiltinModule?(name: string): { Worker: new (text: string, options: object) => NodeWorker };
  };
}

/** Starts a program as a Web Worker, or else as one of Node's. It throws if the host refuses at once. */
export function startInline(program: string, listener: Listener): InlineWorker {
  const { Worker, process } = globalThis as Host;
  if (Worker !== undefined) {
    const url = URL.createObjectURL(new Blob([program], { type: "text/javascript" }));
    const worker = new Worker(url, { type: "module", name: "denizen thread" });
    worker.addEventListener("message", () => {
      URL.revokeObjectURL(url);
      listener.message();
    });
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      URL.revokeObjectURL(url);
      listener.failure(
        event.message || 'it was refused; a Content Security Policy needs "worker-src blob:"',
      );
    });
    return worker;
  }
  if (process?.getBuiltinModule === undefined) throw new Error("this host has no workers");
  const worker = new (process.getBuiltinModule("worker_threads").Worker)(program, {
    eval: true,
    execArgv: [],
  });
  worker.on("message", () => listener.message());
  worker.on("error", ({ message }) => listener.failure(message));
  worker.on("exit", () => listener.failure("it has exited"));
  return worker;
}
