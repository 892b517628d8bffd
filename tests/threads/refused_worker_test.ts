import { assertEquals } from "@std/assert";
import { inNewProcess } from "../support/process.ts";

Deno.test("a pool whose worker is refused tells of the refusal, on a host without URL.canParse", async () => {
  const prelude = `delete URL.canParse;
    delete URL.parse;
    globalThis.Worker = class {
      constructor() {
        throw new DOMException("Refused by policy", "SecurityError");
      }
    }`;
  const errors = await inNewProcess(
    ({ WorkerPool }) =>
      ["file:///passes.js", "./passes.js"].map((module) => {
        try {
          new WorkerPool(module, { size: 1 }).dispose();
        } catch (error) {
          return [String(error), String((error as Error).cause)];
        }
      }),
    { prelude },
  );
  assertEquals(errors, [["SecurityError: Refused by policy", "undefined"], [
    "TypeError: Cannot start ./passes.js: give a full URL, such as new URL(path, import.meta.url)",
    "SecurityError: Refused by policy",
  ]]);
});
