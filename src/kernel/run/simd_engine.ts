import { type Code, doWhile, type Routine, whileDo } from "../../wasm/encoder.ts";
import { i32, int } from "../../wasm/instructions.ts";
import type { Formula, ItemType } from "../formula/formula.ts";
import { loadFour, storeFour, VectorCode } from "./vector_code.ts";

/** A formula as a WebAssembly `Engine`. */
export function simdEngine(formula: Formula): Routine {
  const { columns, stores, result } = formula, steps = formula.steps.filter((s) => !s.uniform);
  // Each step is taken for several vectors in a row, so that none waits for the one before it.
  const widest = Math.max(1, Math.min(8, Math.floor(640 / steps.length)));
  return {
    parameters: ["i32", "i32", "i32", "i32"],
    body(locals, frame, list, end, hits): Code {
      const code = new VectorCode(formula, locals, frame);
      const [at, bytes] = [0, 1].map(() => locals.add("i32"));
      const addresses = columns.map(() => locals.add("i32"));
      const turn = (vectors: number): Code => {
        const inEach = (code: (n: number) => Code): Code =>
          Array.from({ length: vectors }, (_, n) => code(n));
        return [
          steps.map((step) =>
            inEach((n) => {
              if (step.op !== "column") return code.compute(step, n);
              const { storage, width } = columns[step.value];
              const items = loadFour(storage as ItemType, 4 * width * n, addresses[step.value]);
              return code.registerOf(step, n).set(items);
            })
          ),
          stores.map((step, c) =>
            step === undefined ? [] : inEach((n) => {
              const { width } = columns[c];
              return storeFour(width, 4 * width * n, addresses[c], code.registerOf(step, n));
            })
          ),
          result === undefined
            ? []
            : inEach((n) => code.noteHits(n, i32.add(at, int(16 * n)), hits)),
          addresses.map((address, c) =>
            address.set(i32.add(address, int(4 * vectors * columns[c].width)))
          ),
          at.set(i32.add(at, int(16 * vectors))),
        ];
      };
      const stretch = [
        at.set(int(0)),
        bytes.set(i32.load(0, list)),
        addresses.map((address, c) => address.set(i32.load(8 + 4 * c, list))),
        [...new Set([widest, 1])].map((vectors) =>
          whileDo(i32.lt_u(i32.add(at, int(16 * (vectors - 1))), bytes), turn(vectors))
        ),
        i32.store(4, list, hits),
        list.set(i32.add(list, int(8 + 4 * columns.length))),
      ];
      return [code.prologue(), doWhile(stretch, i32.lt_u(list, end))];
    },
  };
}
