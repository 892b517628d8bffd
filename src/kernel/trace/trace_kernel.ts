// Calls a kernel's function once, with stand-ins:
//
//   KernelScope   that one call: which `when` it is in, and which results it has not used yet
//   StandIn       a number, a condition or a handle, each of whose methods makes a node
//   Recorder      the nodes that the function assigned, added or printed

import { checkFunction, show } from "../../errors/refusal.ts";
import { isInstance } from "../../memory/is_instance.ts";
import type { Definition } from "../../schema/component.ts";
import { componentsOf } from "../components.ts";
import type { Node } from "../formula/node.ts";
import type { Recording } from "../formula/recording.ts";
import { Parameters } from "../parameters.ts";
import type { Call } from "./call.ts";
import { standInFields } from "./fields.ts";
import { inputsOf } from "./inputs.ts";
import { KernelScope } from "./kernel_scope.ts";
import { describe, Operand, operandsOf } from "./operand.ts";
import { ofEntity, Recorder } from "./recorder.ts";
import { standIn } from "./stand_in.ts";

/** All that a kernel's three arguments come to. */
export interface KernelDefinition {
  readonly components: readonly Definition[];
  readonly parameters: Parameters;
  readonly recording: Recording;
}

/** Checks a kernel's arguments, and calls its function. That of a grid kernel also gets what `makeNear` gives. */
export function traceKernel(
  call: Call,
  components: unknown,
  types: unknown,
  body: unknown,
  makeNear?: (scope: KernelScope, components: ReadonlyMap<string, Definition>) => object,
): KernelDefinition {
  const { action } = call;
  const byName = call.checking(() => componentsOf(action, components));
  const parameters = call.checking(() => new Parameters(action, types));
  call.checking(() => checkFunction(action, body));
  const recorder = new Recorder();
  const scope = new KernelScope(recorder);
  const fields = standInFields(byName, {
    scope,
    read: (column) => recorder.current(column),
    handle: () => recorder.handle(),
    wrap: (call, type, words) => standIn(call, type, words, scope),
    write: (call, column, value) => recorder.store(call, column, value()),
  });
  const inputs = inputsOf(parameters.all, scope);
  const near = makeNear?.(scope, byName);
  const run = body as (...given: unknown[]) => unknown;
  const result = scope.enter(() => resultOf(call, run(fields, inputs, near), scope));
  scope.checkUnused();
  const arrays = parameters.all.flatMap(({ type, items }) =>
    type === "voxels" ? type : items ?? []
  );
  const recording = recorder.finish({ arrays, scalars: parameters.words.length }, result);
  return { components: [...byName.values()], parameters, recording };
}

function resultOf(call: Call, result: unknown, scope: KernelScope): Node | undefined {
  if (result === undefined) return undefined;
  refuseAsync(call, result);
  if (result instanceof Operand && result.type === "bool") {
    const [[operand]] = operandsOf(call, [result], scope);
    return ofEntity(call, operand.as("bool", call));
  }
  const got = result instanceof Operand ? describe(result.type) : show(result);
  throw call.refusal(
    `expected its function to return a condition, such as a.lt(b), or nothing, got ${got}`,
  );
}

export function refuseAsync(call: Call, result: unknown): void {
  if (!isInstance(result, Promise)) return;
  // What it does after its first await is refused too, but nobody is left to hear of it.
  result.catch(() => {});
  throw call.refusal("its function must not be async");
}
