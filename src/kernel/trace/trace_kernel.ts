import { isPlainObject } from "../../errors/plain_object.ts";
import { checkFunction, wrongType } from "../../errors/refusal.ts";
import { type Definition, definitionOf } from "../../schema/component.ts";
import type { Recording } from "../formula/formula.ts";
import { Parameters } from "../parameters.ts";
import type { Call } from "./call.ts";
import { Tracer } from "./tracer.ts";

/** All that a kernel's three arguments come to. */
export interface KernelDefinition {
  readonly components: readonly Definition[];
  readonly parameters: Parameters;
  readonly recording: Recording;
}

/** Checks a kernel's arguments, and calls its function. `third` makes a further argument for that. */
export function traceKernel(
  call: Call,
  components: unknown,
  types: unknown,
  body: unknown,
  third?: (tracer: Tracer) => object,
): KernelDefinition {
  const { action } = call, byName = call.checking(() => componentsOf(action, components));
  const parameters = call.checking(() => new Parameters(action, types));
  call.checking(() => checkFunction(action, body));
  const tracer = new Tracer(byName, parameters.all), run = body as (...given: unknown[]) => unknown;
  const recording = tracer.trace(call, (fields, inputs) => run(fields, inputs, third?.(tracer)));
  return { components: [...byName.values()], parameters, recording };
}

function componentsOf(action: string, components: unknown): Map<string, Definition> {
  if (!isPlainObject(components)) {
    throw wrongType(action, "components by name, such as { p: Position }", components);
  }
  return new Map(Object.entries(components).map(([name, c]) => [name, definitionOf(action, c)]));
}
