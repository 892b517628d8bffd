import { assert, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { createRing, type NumericType, RingConsumer, RingProducer } from "../../mod.ts";
import { check } from "../support/property.ts";
import { echo } from "./scenarios.ts";

function ring(capacity: number, type: NumericType = "i32") {
  const buffer = createRing(type, capacity);
  return [new RingProducer(buffer), new RingConsumer(buffer), buffer] as const;
}

Deno.test("popMany() leaves the slots that it does not fill", () => {
  const [producer, consumer] = ring(10), out = new Int32Array(8).fill(-1);
  producer.pushMany([1, 2, 3]);
  assertEquals([consumer.popMany(out), [...out]], [3, [1, 2, 3, -1, -1, -1, -1, -1]]);
});

Deno.test("a ring of 10 keeps order across the point where its positions wrap", () => {
  const [producer, consumer] = ring(10), ten = Array.from({ length: 10 }, (_, i) => i);
  for (let shift = 0; shift < 45; shift++) {
    assertEquals([...ten, 10].map((value) => producer.push(value)).indexOf(false), 10);
    assertEquals([...ten, 10].map(() => consumer.pop()), [...ten, undefined]);
    producer.push(0);
    consumer.pop();
  }
});

Deno.test("a ring keeps order while 2^32 items pass through it", () => {
  const [producer, consumer] = ring(1_000_003, "u8");
  const block = new Uint8Array(1_000_000).map((_, i) => i % 251),
    out = new Uint8Array(block.length);
  for (let passed = 0; passed <= 2 ** 32; passed += block.length) {
    assert(producer.pushRecord(block) && consumer.popRecord(out.fill(9, -1)));
  }
  assertEquals(out, block);
});

Deno.test("staged items are hidden until a commit, or until the ring is full", () => {
  const [producer, consumer] = ring(3);
  assertEquals([producer.stage(1), consumer.pop()], [true, undefined]);
  producer.commit();
  assertEquals(consumer.pop(), 1);
  assertEquals([2, 3, 4].map((value) => producer.stage(value)), [true, true, true]);
  assertEquals([consumer.wait({ count: 3, timeout: 0 }), producer.stage(5)], ["ok", false]);
  assertEquals(consumer.drain(() => {}), 3);
});

Deno.test("pushMany() refuses an item that is no number, and writes none", () => {
  const [producer, consumer] = ring(3);
  assertThrows(() => producer.pushMany([1, "a"] as never), TypeError, "a number at index 1");
  assertEquals(consumer.pop(), undefined);
});

Deno.test("a ring of any type and capacity agrees with an array", () => {
  const type = fc.constantFrom<NumericType>("f32", "f64", "i8", "u8", "i16", "u16", "i32", "u32");
  const steps = fc.array(fc.tuple(fc.nat(6), fc.nat(9)), { size: "+2" });
  check(fc.property(type, fc.integer({ min: 1, max: 9 }), steps, (type, capacity, steps) => {
    const [producer, , buffer] = ring(capacity, type), model: number[] = [];
    let consumer = new RingConsumer(buffer), next = 0;
    for (const [kind, wanted] of steps) {
      const count = Math.min(wanted, capacity), room = capacity - model.length;
      const values = Array.from({ length: count }, () => next++ % 100), out = values.map(() => -1);
      if (kind === 0) {
        assertEquals(
          producer.pushMany(wanted % 2 ? values : Int8Array.from(values)),
          Math.min(count, room),
        );
        model.push(...values.slice(0, room));
      } else if (kind === 1) {
        assertEquals(producer.pushRecord(values), count <= room);
        if (count <= room) model.push(...values);
      } else if (kind === 2) {
        assertEquals(producer.push(wanted), room > 0);
        if (room > 0) model.push(wanted);
      } else if (kind === 3) {
        assertEquals(out.slice(0, consumer.popMany(out)), model.splice(0, count));
      } else if (kind === 4) {
        assertEquals(
          consumer.popRecord(out) && out,
          count <= model.length && model.splice(0, count),
        );
      } else if (kind === 5) assertEquals(consumer.pop(), model.shift());
      else consumer = new RingConsumer(buffer);
    }
  }));
});

Deno.test("waits time out, wake, and end when either side closes", async () => {
  const [producer, consumer] = ring(2);
  assertEquals([consumer.wait({ timeout: 1 }), await consumer.waitAsync({ timeout: 1 })], [
    "timed-out",
    "timed-out",
  ]);
  const two = consumer.waitAsync({ count: 2 });
  for (const value of [1, 2]) setTimeout(() => producer.push(value), value);
  assertEquals([await two, producer.wait({ timeout: 0 })], ["ok", "timed-out"]);
  producer.close();
  assertThrows(() => producer.push(3), Error, "closed");
  assertEquals([consumer.closed, consumer.wait(), consumer.drain(() => {}), consumer.wait()], [
    true,
    "ok",
    2,
    "closed",
  ]);

  for (const closer of [0, 1] as const) {
    const ends = ring(1);
    ends[0].push(1);
    const room = ends[0].waitAsync();
    ends[closer].close();
    assertEquals(await room, "closed");
  }
});

Deno.test("a ring refuses a foreign buffer, a bad size, and a record that could never fit", () => {
  const [producer, consumer, buffer] = ring(4);
  for (
    const foreign of [new SharedArrayBuffer(400), new ArrayBuffer(400), buffer.slice(0, 396), null]
  ) {
    assertThrows(() => new RingConsumer(foreign as never), TypeError, "a buffer from createRing");
  }
  assertThrows(() => createRing("bool" as never, 4), TypeError, 'got "bool"');
  assertThrows(() => createRing("u8", 0), RangeError, "a capacity from 1");
  assertThrows(() => producer.pushRecord(new Int32Array(5)), RangeError, "capacity of 4");
  assertThrows(() => consumer.wait({ count: 5 }), RangeError, "capacity of 4");
  assertThrows(() => producer.push("1" as never), TypeError, "a number");
});

Deno.test("two million items pass through tiny rings and a worker, in order", async () => {
  const result = await echo(new URL("./ring_worker.ts", import.meta.url), 2_000_000);
  assertEquals(result, { received: 2_000_000, inOrder: 2_000_000 });
});
