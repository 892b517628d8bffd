// Runs in the page, where the test drives each refresh of the inspector.

import { mountInspector } from "../../inspector.ts";
import { ChildOf, component, oneOf, Registry, relation, Schedule } from "../../mod.ts";

export { ChildOf };
export const MARKUP = "<img src=x onerror=alert(1)>";
export const Health = component("Health", { hp: "u8", speed: "f32", brave: "bool" });
export const Odd = component(MARKUP, { text: "string" });
export const Burning = component("Burning", { left: "f32" }, { sparse: true });
export const Purse = component("Purse", { coins: "u8", metal: oneOf("tin", " gold ", MARKUP) });
export const Owes = relation("Owes", { gold: "u32" });
export const world = new Registry(), schedule = new Schedule();
export const counts = { steps: 0, sets: 0, keys: 0, listed: 0 };
export const hero = world.spawn(Health.with({ hp: 9, speed: 0.1 }), Odd.with({ text: MARKUP }));
export const pet = world.spawn(Health, Burning, component("Secret"));

world.link(pet, ChildOf, hero);
world.link(pet, Owes, hero, { gold: 5 });
world.onSet(Health, () => counts.sets++);
schedule.add(MARKUP, () => counts.steps++);
addEventListener("keydown", () => counts.keys++);

for (const name of ["sources", "targets"] as const) {
  const list = world[name].bind(world);
  world[name] = (entity, relation) => {
    const all = list(entity, relation);
    counts.listed += all.length;
    return all;
  };
}

// The oldest Firefox that is promised has none of these.
for (const name of Object.keys(Element.prototype)) {
  if (name.startsWith("aria")) Reflect.deleteProperty(Element.prototype, name);
}

export const timers = new Map<number, () => void>();
Object.assign(globalThis, {
  setInterval: (tick: () => void) => timers.set(1, tick).size,
  clearInterval: (id: number) => timers.delete(id),
});

export function refresh(times = 1): void {
  for (let i = 0; i < times; i++) timers.forEach((tick) => tick());
}

export const unmount = mountInspector(world, [Burning, Health, Odd, ChildOf, Owes], {
  schedule,
  resources: [Purse],
});
