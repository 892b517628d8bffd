// One state machine, with its state as a `oneOf` and as a `u8`.

import { component, constant, kernel, oneOf, Registry, when } from "../../mod.ts";
import { seeded } from "../inputs/random.ts";
import { type Entrants, type Runner, sum } from "../race.ts";

const Timer = component("Timer", { left: "f32" });
const DT = 1 / 64;

function populated(count: number): Registry {
  const world = new Registry();
  const random = seeded(31);
  for (let i = 0; i < count; i++) world.spawn(Timer.with({ left: random() }));
  return world;
}

function timeLeft(world: Registry): number {
  return sum(Array.from(world.query(Timer), (entity) => world.get(entity, Timer).left));
}

export function namesOrNumbers(count: number): Entrants {
  return {
    denizen(): Runner {
      const Brain = component("Brain", { state: oneOf("idle", "chase", "rest") });
      const think = kernel({ brain: Brain, timer: Timer }, {}, ({ brain, timer }) => {
        timer.left = timer.left.sub(brain.state.eq("chase").select(2 * DT, DT));
        when(timer.left.le(0), () => {
          brain.state = brain.state.eq("idle").select(
            "chase",
            brain.state.eq("chase").select("rest", "idle"),
          );
          timer.left = constant(1);
        });
      });
      const world = populated(count);
      const all = world.query(Brain, Timer);
      world.query(Timer).addToAll(Brain);
      return { run: () => void think.run(all), result: () => timeLeft(world) };
    },
    "over a u8"(): Runner {
      const Brain = component("Brain", { state: "u8" });
      const think = kernel({ brain: Brain, timer: Timer }, {}, ({ brain, timer }) => {
        timer.left = timer.left.sub(brain.state.eq(1).select(2 * DT, DT));
        when(timer.left.le(0), () => {
          brain.state = brain.state.eq(0).select(1, brain.state.eq(1).select(2, 0));
          timer.left = constant(1);
        });
      });
      const world = populated(count);
      const all = world.query(Brain, Timer);
      world.query(Timer).addToAll(Brain);
      return { run: () => void think.run(all), result: () => timeLeft(world) };
    },
  };
}
