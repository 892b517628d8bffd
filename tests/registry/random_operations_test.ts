import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { restore, snapshot } from "../../mod.ts";
import { check } from "../support/property.ts";
import {
  copyOf,
  hookMask,
  LINK_COMMANDS,
  LINKED_OPERATIONS,
  LinkedModel,
  TERMS,
} from "./linked_model.ts";
import { COMMANDS, inPass, Model, OPERATIONS, SILENT_WRITES } from "./model.ts";

const step = fc.oneof(...OPERATIONS, ...LINKED_OPERATIONS, inPass([...COMMANDS, ...LINK_COMMANDS]));
const upTo = (maxLength: number) => fc.array(step, { maxLength, size: "max" });

Deno.test("random operations leave the registry equal to a naive model", () => {
  const steps = fc.array(fc.oneof(...OPERATIONS, ...SILENT_WRITES, inPass(COMMANDS)), {
    maxLength: 60,
    size: "max",
  });
  check(fc.property(steps, (steps) => {
    const model = new Model();
    for (const step of steps) {
      step.apply(model);
      model.verify();
    }
  }));
});

Deno.test("so do operations among hooks, links, polls, snapshots and restores", () => {
  check(fc.property(hookMask, upTo(90), (hooked, steps) => {
    const model = new LinkedModel(hooked);
    for (const step of steps) {
      step.apply(model);
      model.verify();
    }
  }));
});

Deno.test("hooks that throw leave the same world as hooks that do not", () => {
  const error = new Error("from a hook");
  let thrown = 0;
  check(
    fc.property(hookMask, upTo(70), (hooked, steps) => {
      const calm = new LinkedModel(0), troubled = new LinkedModel(hooked);
      troubled.sabotage(error);
      for (const step of steps) {
        step.apply(calm);
        try {
          step.apply(troubled);
        } catch (caught) {
          if (caught !== error) throw caught;
          thrown++;
          Object.assign(troubled, copyOf(calm));
        }
        assertEquals(snapshot(troubled.world), snapshot(calm.world));
      }
      troubled.verify();
    }),
    150,
  );
  assert(thrown > 100);
});

Deno.test("after restore() the same calls give the same handles, order and bytes, whatever came before", () => {
  const history = fc.tuple(hookMask, upTo(50));
  check(
    fc.property(history, history, upTo(50), (first, second, steps) => {
      const models = [first, second].map(([hooked, steps]) => {
        const model = new LinkedModel(hooked);
        for (const step of steps) step.apply(model);
        return model;
      });
      const saved = { bytes: snapshot(models[0].world), ...copyOf(models[0]) };
      for (const model of models) {
        restore(model.world, saved.bytes, TERMS);
        Object.assign(model, copyOf(saved), { saves: [saved] });
      }
      for (const step of steps) {
        const [a, b] = models.map((model) => {
          step.apply(model);
          return [model.issued, model.queries.map((query) => [...query]), snapshot(model.world)];
        });
        assertEquals(a, b);
      }
      for (const model of models) model.verify();
    }),
    150,
  );
});
