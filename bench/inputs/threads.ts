import { type Registry, startThreads } from "../../mod.ts";

/** Starts so many threads until the process or the page ends, or throws. */
export async function threadsFor(world: Registry, size: number): Promise<void> {
  const threads = await startThreads(world, { size });
  if (threads.size !== size) throw new Error(`Cannot race ${size} threads: ${threads.reason}`);
}
