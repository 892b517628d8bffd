import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { seeded } from "../../bench/inputs/random.ts";
import { Schedule, type SystemOrder } from "../../mod.ts";
import { check } from "../support/property.ts";

function logged(options: ConstructorParameters<typeof Schedule>[0] = { dt: 1 }) {
  const schedule = new Schedule(options), log: string[] = [];
  const add = (name: string, order?: SystemOrder) =>
    schedule.add(name, () => log.push(name), order);
  return { schedule, add, ran: () => log.splice(0).join("") };
}

Deno.test("systems run as they were added, but for an order, which may name a later one", () => {
  const { schedule, add, ran } = logged();
  add("a", { after: "d" });
  add("b");
  add("c", { before: ["b"] });
  add("d");
  schedule.step();
  assertEquals([ran(), [...schedule.times().keys()].join("")], ["dacb", "dacb"]);
});

Deno.test("any orders without a cycle are all kept, and each system runs once", () => {
  const names = [..."abcdefg"], index = fc.nat(names.length - 1);
  const edges = fc.array(fc.tuple(index, index, fc.boolean()), { maxLength: 15 });
  check(fc.property(fc.shuffledSubarray(names, { minLength: 7 }), edges, (added, all) => {
    const { schedule, add, ran } = logged();
    const pairs = all.filter(([a, b]) => a < b).map(([a, b, on]) =>
      [names[a], names[b], on] as const
    );
    for (const name of added) {
      add(name, {
        before: pairs.filter(([a, , on]) => on && a === name).map(([, b]) => b),
        after: pairs.filter(([, b, on]) => !on && b === name).map(([a]) => a),
      });
    }
    schedule.step();
    const order = ran();
    assertEquals([...order].sort(), names);
    for (const [a, b] of pairs) assert(order.indexOf(a) < order.indexOf(b), order);
  }));
});

Deno.test("a cycle, a taken name and an unknown name are refused by name, and change nothing", () => {
  const { schedule, add, ran } = logged();
  add("a");
  add("b", { after: "a" });
  const cycle = '"a" after "c" after "b" after "a"';
  assertThrows(() => add("c", { after: "b", before: "a" }), RangeError, cycle);
  assertThrows(() => add("c", { after: "c" }), RangeError, '"c" after "c"');
  assertThrows(() => add("a"), RangeError, "there is one of that name");
  add("c", { after: "typo" });
  assertThrows(() => schedule.advance(1.5), RangeError, '"c" names "typo"');
  assertThrows(() => schedule.step(), RangeError, '"c" names "typo"');
  assertEquals([schedule.remove("c"), schedule.remove("c")], [true, false]);
  assertEquals([schedule.advance(1), schedule.alpha, ran()], [1, 0, "ab"]);
});

Deno.test("a schedule refuses bad options, systems and times", () => {
  for (const dt of [0, -1, NaN, Infinity]) {
    assertThrows(() => new Schedule({ dt }), RangeError, "dt");
  }
  for (const maxSteps of [0, 1.5, Infinity]) {
    assertThrows(() => new Schedule({ maxSteps }), RangeError, "maxSteps");
  }
  const { schedule, add } = logged();
  for (const time of [-1, NaN, Infinity]) {
    assertThrows(() => schedule.advance(time), RangeError, "finite seconds");
  }
  assertThrows(() => add(""), TypeError, "a name");
  assertThrows(() => schedule.add("a", 1 as never), TypeError, "function");
  assertThrows(() => add("a", { afterwards: "b" } as never), TypeError, "afterwards");
  assertThrows(() => add("a", { after: [1] as never }), TypeError, "an array of names");
  assertEquals([schedule.times().size, schedule.alpha], [0, 0]);
});

Deno.test("advance() keeps the rest of a step in alpha, and loses no step to rounding", () => {
  const schedule = new Schedule();
  assertEquals(schedule.advance(0.04), 2);
  assertAlmostEquals(schedule.alpha, 0.4, 1e-9);
  for (const rate of [30, 60, 90, 144]) {
    const schedule = new Schedule();
    let steps = 0;
    for (let frame = 0; frame < 10 * rate; frame++) {
      steps += schedule.advance(1 / rate);
      assert(schedule.alpha >= 0 && schedule.alpha < 1);
    }
    assertEquals(steps, 600);
  }
});

Deno.test("advance() drops the time beyond maxSteps", () => {
  const { schedule } = logged({ dt: 0.5, maxSteps: 3 });
  const steps = [3600, 0, Number.MAX_VALUE, 0, 0.5].map((seconds) => schedule.advance(seconds));
  assertEquals(steps, [3, 0, 3, 0, 1]);
});

Deno.test("a pause stops time but not step(), and a system may start one", () => {
  const { schedule, add, ran } = logged();
  schedule.add("stop", () => schedule.paused = true);
  add("a");
  assertEquals([schedule.advance(3.25), ran()], [1, "a"]);
  assertEquals([schedule.advance(2.5), schedule.alpha, ran()], [0, 0.25, ""]);
  schedule.step();
  schedule.paused = false;
  assertEquals([ran(), schedule.advance(0), schedule.alpha], ["a", 0, 0.25]);
});

Deno.test("a system that throws, or steps its own schedule, leaves it usable", () => {
  const { schedule, add, ran } = logged();
  const troubles = [() => schedule.step(), () => schedule.advance(1)];
  add("a").add("trouble", () => troubles.pop()?.());
  add("b");
  assertThrows(() => schedule.advance(3), Error, "advance a schedule from inside");
  assertThrows(() => schedule.step(), Error, "step a schedule from inside");
  assertEquals([ran(), schedule.advance(1), ran()], ["aa", 1, "ab"]);
});

Deno.test("systems that are added or removed inside a step count from the next", () => {
  const { schedule, add, ran } = logged();
  schedule.add("once", () => {
    schedule.remove("once");
    schedule.remove("a");
    add("c", { before: "b" });
  });
  add("a");
  add("b");
  assertEquals([schedule.advance(2), ran()], [2, "abcb"]);
});

Deno.test("a screen that keeps pace gets the same steps in each frame, though its clock is rounded", () => {
  for (const tick of [0.0001, 0.001]) {
    for (const [rate, pattern] of [[60, "1"], [30, "2"], [120, "01"], [180, "001"]] as const) {
      const schedule = new Schedule(),
        clock = (frame: number) => tick * Math.round((frame / rate + 0.3) / tick);
      const steps = Array.from(
        { length: 6000 },
        (_, frame) => schedule.advance(clock(frame + 1) - clock(frame)),
      );
      assert(steps.join("") === pattern.repeat(6000 / pattern.length), `${rate} Hz by ${tick}`);
    }
  }
});

Deno.test("a screen that nearly keeps pace loses and gains no time", () => {
  for (const rate of [59.94, 60.05, 57, 119.88, 144, 240]) {
    const schedule = new Schedule(),
      clock = (frame: number) => Math.round(1e4 * frame / rate) / 1e4;
    let steps = 0, uneven = 0;
    for (let frame = 0; frame < 20_000; frame++) {
      const ran = schedule.advance(clock(frame + 1) - clock(frame));
      steps += ran, uneven += +(ran !== 1);
      assert(Math.abs((steps + schedule.alpha) / 60 - clock(frame + 1)) < 0.00201, `${rate} Hz`);
    }
    if (rate < 61) {
      assert(uneven <= Math.abs(steps - 20_000) + 2, `${uneven} uneven frames at ${rate} Hz`);
    }
  }
});

/** The seconds in each frame of a screen, by a clock that is rounded to `tick` and has a normal `jitter`. */
function framesOf(rate: number, tick: number, jitter: number, seed: number): number[] {
  const random = seeded(seed);
  const start = random();
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const times = Array.from(
    { length: 2001 },
    (_, frame) => tick * Math.floor((start + frame / rate + jitter * normal()) / tick),
  );
  return times.slice(1).map((time, frame) => time - times[frame]);
}

/** Pairs of a tick and a jitter. */
const CLOCKS = [[0.001, 0], [0.0001, 0], [5e-6, 0.0003], [0.0001, 0.0003], [0.001, 0.0002]];

Deno.test("one time that is a fifth short of a step runs none", () => {
  assertEquals(new Schedule({ dt: 0.005 }).advance(0.004), 0);
});

Deno.test("a screen of any rate runs one step of its own length a frame, by a coarse or jittery clock", () => {
  for (const rate of [30, 60, 75, 90, 120, 144, 165, 240, 360]) {
    for (const [tick, jitter] of CLOCKS) {
      for (let seed = 1; seed <= 8; seed++) {
        const schedule = new Schedule({ dt: 1 / rate });
        const steps = framesOf(rate, tick, jitter, seed).map((frame) => schedule.advance(frame));
        // One frame does not tell the rate, and with jitter it may take a few.
        const settled = steps.slice(jitter === 0 ? 1 : 4);
        assertEquals(new Set(settled), new Set([1]), `${rate} Hz, ${tick}, ${jitter}, ${seed}`);
      }
    }
  }
});

Deno.test("frames are even again after a stall, and after a move to another screen", () => {
  for (const [tick, jitter] of CLOCKS) {
    const schedule = new Schedule({ dt: 1 / 240 });
    for (const [seed, rate] of [240, 240, 60, 165, 240, 144, 120].entries()) {
      const steps = framesOf(rate, tick, jitter, seed + 1).map((frame) => schedule.advance(frame));
      if (240 % rate === 0) assertEquals(new Set(steps.slice(100)), new Set([240 / rate]));
      if (seed === 0) schedule.advance(0.0377);
    }
  }
});

Deno.test("game time stays within 2 ms of the clock, at any rate and any dt", () => {
  const rates = fc.integer({ min: 2000, max: 40_000 }).map((rate) => rate / 100);
  const paces = fc.constantFrom(20, 60, 144, 165, 1000);
  check(fc.property(rates, paces, fc.constantFrom(...CLOCKS), (rate, pace, [tick, jitter]) => {
    const schedule = new Schedule({ dt: 1 / pace, maxSteps: 100 });
    let steps = 0;
    let time = 0;
    for (const frame of framesOf(rate, tick, jitter, 1)) {
      steps += schedule.advance(frame);
      time += frame;
      assertAlmostEquals((steps + schedule.alpha) / pace, time, 0.00201);
    }
  }));
});

Deno.test("a screen that does not keep pace sees game time pass evenly", () => {
  for (const rate of [57, 59, 75, 100, 144, 165]) {
    const schedule = new Schedule();
    for (let frame = 0; frame < 1000; frame++) {
      const before = schedule.alpha;
      const passed = schedule.advance(1 / rate) + schedule.alpha - before;
      if (frame > 20) assertAlmostEquals(passed, 60 / rate, 1e-8, `${rate} Hz`);
    }
  }
});
