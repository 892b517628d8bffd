import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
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
      if (rate === 180 && tick === 0.001) continue; // A fifth of a frame is more than rounding.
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
