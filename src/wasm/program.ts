import { encode, type Routine } from "./encoder.ts";
import { allowsSimd } from "./host.ts";
import { writeLaneTable } from "./lane_table.ts";
import type { WasmMemory } from "./wasm_memory.ts";

/** A routine, bound to a memory. */
export type Callable = (...integers: number[]) => number | void;

/** What another thread needs to make the same routine. */
interface Origin {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly name: string;
}

const origins = /* @__PURE__ */ new WeakMap<Callable, Origin>();

/** It has one if other threads can run it. */
export function originOf(routine: Callable): Origin | undefined {
  return origins.get(routine);
}

/** Routines that are compiled when first needed, and can be bound to any memory. */
export class Program<Exports extends object> {
  /** Over a plain memory and over a shared one, which is another type of import. */
  readonly #modules: (WebAssembly.Module | undefined)[] = [];
  #refused = false;

  /** Routines that call `ask` can run only on this thread. */
  constructor(
    private readonly routines: () => Record<string, Routine>,
    private readonly ask?: (first: number, second: number) => void,
  ) {}

  /** Whether the host may run it. Once that is false, it stays so. */
  get usable(): boolean {
    this.#refused ||= !allowsSimd();
    return !this.#refused;
  }

  /** The routines over a memory, or `undefined` if the host refuses them. */
  in(memory: WasmMemory): Exports | undefined {
    return memory.instances.get(this) as Exports | undefined ?? this.#bind(memory);
  }

  #bind({ memory, shared, instances, views }: WasmMemory): Exports | undefined {
    if (!this.usable) return undefined;
    const bytes = this.#modules[+shared] === undefined
      ? encode(this.routines(), shared, this.ask !== undefined)
      : undefined;
    try {
      this.#modules[+shared] ??= new WebAssembly.Module(bytes!);
      const module = this.#modules[+shared]!;
      const denizen = { memory, ask: this.ask! };
      const routines = new WebAssembly.Instance(module, { denizen }).exports;
      for (const name in shared && this.ask === undefined ? routines : {}) {
        origins.set(routines[name] as Callable, { module, memory, name });
      }
      instances.set(this, routines);
      writeLaneTable(views);
      return routines as Exports;
    } catch {
      // Out of memory for code, or over a host's limit on the size of a module.
      this.#refused = true;
      return undefined;
    }
  }
}
