import fc from "fast-check";
import { check } from "../support/property.ts";
import { LINK_COMMANDS, LINKED_OPERATIONS, LinkedModel } from "./linked_model.ts";
import { COMMANDS, inPass, Model, OPERATIONS } from "./model.ts";

Deno.test("random operations leave the registry equal to a naive model", () => {
  const steps = fc.array(fc.oneof(...OPERATIONS, inPass(COMMANDS)), { maxLength: 60, size: "max" });
  check(fc.property(steps, (steps) => {
    const model = new Model();
    for (const step of steps) {
      step.apply(model);
      model.verify();
    }
  }));
});

Deno.test("so do operations among hooks, links, polls, snapshots and restores", () => {
  const step = fc.oneof(
    ...OPERATIONS,
    ...LINKED_OPERATIONS,
    inPass([...COMMANDS, ...LINK_COMMANDS]),
  );
  const steps = fc.array(step, { maxLength: 90, size: "max" });
  check(fc.property(fc.noBias(fc.nat(1023)), steps, (hooked, steps) => {
    const model = new LinkedModel(hooked);
    for (const step of steps) {
      step.apply(model);
      model.verify();
    }
  }));
});
