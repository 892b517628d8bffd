import { show } from "../../errors/refusal.ts";
import type { Definition } from "../../schema/component.ts";
import {
  apply,
  float,
  IDENTITIES,
  integer,
  Node,
  type Reduction,
  type Words,
} from "../formula/node.ts";
import { Call } from "./call.ts";
import { fieldsOf, type Owner } from "./fields.ts";
import { Operand, operandsOf } from "./operand.ts";
import { ofEntity } from "./recorder.ts";
import type { Scope } from "./scope.ts";
import { computed, type StandIn, standIn, toAxis } from "./stand_in.ts";
import { axesOf, isVectorLike, Vector } from "./vector.ts";

/** Where the neighbours of a `Near` come from. */
interface Neighbours {
  readonly scope: Scope;
  readonly components: ReadonlyMap<string, Definition>;
  /** The node that stands for them all, in the rows where a condition holds or else in every row. */
  source(condition: Node | undefined): Node;
  read: Owner["read"];
  handle: Owner["handle"];
}

/** The `near` of a grid kernel. */
export function ownNear(scope: Scope, components: ReadonlyMap<string, Definition>): NearStandIn {
  const { recorder } = scope;
  return new NearStandIn({
    scope,
    components,
    source: (condition) => new Node("neighbours", condition === undefined ? [] : [condition]),
    read: (column) => recorder.load("other", column),
    handle: () => recorder.handle("other"),
  }, "other");
}

/** What `near(point, distance)` of the nth grid parameter gives. */
export function searchNear(
  call: Call,
  scope: Scope,
  components: ReadonlyMap<string, Definition>,
  grid: number,
  point: unknown,
  distance: unknown,
): NearStandIn {
  const { recorder } = scope;
  const [x, y, z = 0] = axesOf(call, point);
  const [operands] = operandsOf(call, [x, y, z, distance], scope);
  const place = operands.map((operand) => ofEntity(call, operand.as("f32", call)));
  const slot = new Node("found", []);
  const takesPart = new Node("takesPart", []);
  const rowsWhere = (condition: Node | undefined): Node =>
    new Node("report", [condition === undefined ? takesPart : apply("and", takesPart, condition)]);
  return new NearStandIn({
    scope,
    components,
    source: (condition) =>
      new Node("search", [rowsWhere(condition), ...place, ...recorder.handle("column")], grid),
    read: (column) => recorder.fetch(slot, column),
    handle: () => [new Node("handle", [slot]), new Node("handle", [slot], 0, true)],
  }, slot).watchedFrom(call);
}

/** The inside of a `Near`. */
class NearStandIn {
  /** It can be used for as long as this value can. */
  readonly #token: Operand;

  /** `mark` is what the nodes of these neighbours have as their `near`, and `test` what they must pass. */
  constructor(
    private readonly neighbours: Neighbours,
    private readonly mark: Node["near"],
    private readonly test?: Node,
  ) {
    this.#token = new Operand("number", 0, neighbours.scope);
  }

  watchedFrom(call: Call): this {
    this.#token.origin = this.neighbours.scope.watchResult(call);
    return this;
  }

  // These are bound, so that they can be taken out of the object.

  readonly count = (): StandIn => {
    const call = new Call("near.count", this.count);
    return computed(call, "f32", [this.#fold(call, "sum", 1)], this.neighbours.scope);
  };

  readonly sum = (each: unknown): unknown => {
    const call = new Call("near.sum", this.sum);
    const { scope } = this.neighbours;
    const value = this.#visit(call, each);
    if (!isVectorLike(value)) return computed(call, "f32", [this.#fold(call, "sum", value)], scope);
    const totals = axesOf(call, value).map((axis) =>
      standIn(call, "f32", [this.#fold(call, "sum", axis)], scope)
    );
    return new Vector(call, toAxis, totals);
  };

  readonly min = (each: unknown): StandIn =>
    this.#extreme(new Call("near.min", this.min), "least", each);

  readonly max = (each: unknown): StandIn =>
    this.#extreme(new Call("near.max", this.max), "most", each);

  readonly nearest = (): StandIn => {
    const call = new Call("near.nearest", this.nearest);
    const { scope, handle } = this.neighbours;
    const operands = [this.#source(call), this.test ?? integer(-1), ...handle()];
    const words: Words = [new Node("nearest", operands), new Node("nearest", operands, 0, true)];
    return computed(call, "entity", words, scope);
  };

  readonly where = (test: unknown): NearStandIn => {
    const call = new Call("near.where", this.where);
    const passes = this.#term(call, this.#visit(call, test), "bool");
    const all = this.test === undefined ? passes : apply("and", this.test, passes);
    return new NearStandIn(this.neighbours, this.mark, all).watchedFrom(call);
  };

  #extreme(call: Call, op: Reduction, each: unknown): StandIn {
    return computed(
      call,
      "f32",
      [this.#fold(call, op, this.#visit(call, each))],
      this.neighbours.scope,
    );
  }

  /** Calls a user's function with the fields of a neighbour. */
  #visit(call: Call, each: unknown): unknown {
    const { scope, components, read, handle } = this.neighbours;
    const { recorder } = scope;
    if (typeof each !== "function") {
      throw call.refusal(`expected a function of the other entity, got ${show(each)}`);
    }
    if (recorder.reading) {
      throw call.refusal("it cannot be inside another; keep its result in a variable first");
    }
    operandsOf(call, [this.#token]);
    recorder.reading = true;
    try {
      const wrap: Owner["wrap"] = (call, type, words) => standIn(call, type, words, scope);
      const readOnly = "a kernel can change only its own entity";
      return each(fieldsOf(components, { scope, read, handle, wrap, readOnly }));
    } finally {
      recorder.reading = false;
    }
  }

  #fold(call: Call, op: Reduction, value: unknown): Node {
    const term = this.#term(call, value, "f32");
    const counted = this.test === undefined
      ? term
      : apply("select", this.test, term, float(IDENTITIES[op]));
    return new Node(op, [this.#source(call), counted]);
  }

  #term(call: Call, value: unknown, type: "f32" | "bool"): Node {
    const [[operand]] = operandsOf(call, [value], this.neighbours.scope);
    const node = operand.as(type, call);
    if (node.near === undefined || node.near === this.mark) return node;
    throw call.refusal("a value of the other entity is from another near");
  }

  #source(call: Call): Node {
    const { scope, source } = this.neighbours;
    const { condition } = scope.branch;
    operandsOf(call, [this.#token]);
    return source(condition && ofEntity(call, condition));
  }
}
