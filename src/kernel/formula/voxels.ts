import { IMAGE } from "../../voxel/image.ts";
import { abs } from "./maths.ts";
import { apply, float, integer, Node } from "./node.ts";

/** The voxel at a point, in the map that is the nth array. */
export function voxelAt(array: number, point: readonly Node[]): Node {
  const cell = point.map((axis) => apply("truncate", apply("floor", axis)));
  const voxel = new Node("either", [inImage(array, cell), new Node("voxel", cell, array)]);
  return point.reduce((value, axis) => apply("and", value, hasCell(axis)), voxel);
}

/** Whether a float is within the cells of 32 bits. */
function hasCell(axis: Node): Node {
  return apply(
    "or",
    apply("flt", abs(axis), float(2 ** 31)),
    apply("feq", axis, float(-(2 ** 31))),
  );
}

/** Does what `Directory.slotOf` and `Chunk.get` do, on the map's image. */
function inImage(array: number, cell: readonly Node[]): Node {
  const item = (index: Node): Node => new Node("item", [index], array);
  const plus = (a: Node, b: number): Node => apply("iadd", a, integer(b));
  const shifted = (op: "shl" | "shr" | "ushr", a: Node, bits: number): Node =>
    apply(op, a, integer(bits));
  let slot = integer(0);
  let index = integer(0);
  let inside = integer(-1);
  for (const axis of [2, 1, 0]) {
    const size = item(integer(IMAGE.sizes + axis));
    const place = apply("isub", shifted("shr", cell[axis], 4), item(integer(IMAGE.least + axis)));
    inside = apply("and", inside, apply("ult", place, size));
    slot = axis === 2 ? place : apply("iadd", apply("imul", slot, size), place);
    index = apply("or", shifted("shl", index, 4), apply("and", cell[axis], integer(15)));
  }
  const head = shifted("shl", apply("and", plus(slot, 1), inside), 2);
  const [palette, packed, bits, mask] = [0, 1, 2, 3].map((n) => item(plus(head, IMAGE.heads + n)));
  const wordAt = (address: Node, offset: Node): Node =>
    item(
      apply("iadd", apply("isub", shifted("ushr", address, 2), item(integer(IMAGE.start))), offset),
    );
  const bit = apply("imul", index, bits);
  const word = wordAt(packed, shifted("ushr", bit, 5));
  return wordAt(palette, apply("and", apply("ushr", word, bit), mask));
}
