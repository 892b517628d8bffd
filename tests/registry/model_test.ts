import fc from "fast-check";
import { check } from "../support/property.ts";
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
