// The ring and the worker pool. Kernels on threads are raced beside their workloads.
import { race } from "./race.ts";
import { heavyPass } from "./threads/pool.ts";
import { rings } from "./threads/rings.ts";

await race("ring, 100,000 items one at a time", rings(1, 100_000));
await race("ring, 4,096 blocks of 256", rings(256, 1_048_576));
await race("a heavy pass over 1,000,000", heavyPass());
