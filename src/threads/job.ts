import type { NumericType } from "../memory/numeric_type.ts";

/** The name of a pool's workers, by which they know at once that they are one, where a host has names. */
export const WORKER_NAME = "denizen pool";

/** What the pool posts to each worker for one pass. */
export interface Job {
  readonly denizen: "job";
  readonly pass: string;
  readonly argument: unknown;
  readonly tables: readonly SharedTable[];
  /** In threes: the index of a table, a first row and an end. */
  readonly ranges: readonly number[];
  /** The number of ranges taken so far. Each worker takes the next when it is free. */
  readonly taken: Int32Array;
}

/** Where a table's columns are. Each worker has its own definitions, so they go by name. */
export interface SharedTable {
  /** A memory rather than its buffer where there is one, so that the kernels are SIMD there too. */
  readonly memory: SharedArrayBuffer | WebAssembly.Memory;
  /** Where the handles start. */
  readonly byteOffset: number;
  readonly components: ReadonlyMap<string, ReadonlyMap<string, SharedColumn>>;
  /** Whether it is a sparse component's own table. */
  readonly sparse: boolean;
}

export interface SharedColumn {
  readonly type: NumericType;
  readonly byteOffset: number;
}

/** What the pool posts until a worker answers that it is ready. */
export const GREETING = { denizen: "hello" } as const;

/** What a worker posts when it has been greeted, after each job, and as it closes itself. */
export interface Reply {
  readonly denizen: "ready" | "done" | "failed" | "closed";
  readonly error?: unknown;
  /** What cloning an error loses: its name, and the fields of its class. */
  readonly fields?: object;
}

/** The part of `Worker` and of a worker's global scope that is used, so that no DOM types are. */
export interface Port {
  postMessage(message: Job | Reply | typeof GREETING): void;
  addEventListener(type: string, listener: (event: PortEvent) => void): void;
  removeEventListener(type: string, listener: (event: PortEvent) => void): void;
}

export interface PortEvent {
  readonly data?: unknown;
  readonly message?: string;
  preventDefault(): void;
}
