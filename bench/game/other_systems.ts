// Five more systems of a game, on props of their own. A loop that has only ever called one visitor
// is compiled for that visitor alone, which no game enjoys. Each function adds the props to a world,
// runs the systems until they are hot, and gives the sum of what they computed.

import { trait, type World as KootaWorld } from "koota";
import type { World } from "miniplex";
import { component, type Registry } from "../../mod.ts";
import { DT } from "../registry/workloads.ts";
import { sum } from "../race.ts";

const PROPS = 1000;
const FRAMES = 200;

export function denizenSystems(world: Registry): number {
  const Health = component("Health", { hp: "i32", regain: "i32" });
  const Age = component("Age", { seconds: "f32" });
  const Spin = component("Spin", { angle: "f32", rate: "f32" });
  const Look = component("Look", { size: "f32", frame: "u8" });
  const parts = [Health.with({ regain: 1 }), Age, Spin.with({ rate: 2 }), Look];
  const props = Array.from({ length: PROPS }, () => world.spawn(...parts));
  for (let frame = 0; frame < FRAMES; frame++) {
    world.query(Health).each([Health], (health) => {
      health.hp += health.regain;
    });
    world.query(Age).each([Age], (age) => {
      age.seconds += DT;
    });
    world.query(Spin, Age).each([Spin, Age], (spin, age) => {
      spin.angle = spin.rate * age.seconds;
    });
    world.query(Look, Health).each([Look, Health], (look, health) => {
      look.frame = health.hp & 7;
    });
    world.query(Look, Spin, Age).each([Look, Spin, Age], (look, spin, age) => {
      look.size = spin.angle + age.seconds;
    });
  }
  return sum(props.map((prop) => world.get(prop, Look).size + world.get(prop, Look).frame));
}

export function kootaSystems(world: KootaWorld): number {
  const Health = trait({ hp: 0, regain: 1 });
  const Age = trait({ seconds: 0 });
  const Spin = trait({ angle: 0, rate: 2 });
  const Look = trait({ size: 0, frame: 0 });
  const props = Array.from({ length: PROPS }, () => world.spawn(Health, Age, Spin, Look));
  const options = { changeDetection: "never" } as const;
  for (let frame = 0; frame < FRAMES; frame++) {
    world.query(Health).updateEach(([health]) => {
      health.hp += health.regain;
    }, options);
    world.query(Age).updateEach(([age]) => {
      age.seconds += DT;
    }, options);
    world.query(Spin, Age).updateEach(([spin, age]) => {
      spin.angle = spin.rate * age.seconds;
    }, options);
    world.query(Look, Health).updateEach(([look, health]) => {
      look.frame = health.hp & 7;
    }, options);
    world.query(Look, Spin, Age).updateEach(([look, spin, age]) => {
      look.size = spin.angle + age.seconds;
    }, options);
  }
  return sum(props.map((prop) => prop.get(Look)!.size + prop.get(Look)!.frame));
}

/** The components of a prop in miniplex. */
export interface Prop {
  health?: { hp: number; regain: number };
  age?: { seconds: number };
  spin?: { angle: number; rate: number };
  look?: { size: number; frame: number };
}

/** Each system here is a loop of its own, so they share no code to spoil. */
export function miniplexSystems(world: World<Prop>): number {
  const props = Array.from({ length: PROPS }, () =>
    world.add({
      health: { hp: 0, regain: 1 },
      age: { seconds: 0 },
      spin: { angle: 0, rate: 2 },
      look: { size: 0, frame: 0 },
    }));
  for (let frame = 0; frame < FRAMES; frame++) {
    for (const { health } of world.with("health")) health.hp += health.regain;
    for (const { age } of world.with("age")) age.seconds += DT;
    for (const { spin, age } of world.with("spin", "age")) spin.angle = spin.rate * age.seconds;
    for (const { look, health } of world.with("look", "health")) look.frame = health.hp & 7;
    for (const { look, spin, age } of world.with("look", "spin", "age")) {
      look.size = spin.angle + age.seconds;
    }
  }
  return sum(props.map(({ look }) => look.size + look.frame));
}
