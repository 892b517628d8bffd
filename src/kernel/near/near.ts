import { show } from "../../errors/refusal.ts";
import type { Definition } from "../../schema/component.ts";
import { ifWraps } from "../formula/maths.ts";
import {
  apply,
  BY_DISTANCE,
  BY_KEY,
  float,
  type Fold,
  IDENTITIES,
  integer,
  Node,
} from "../formula/node.ts";
import { OWN_GRID } from "../formula/recording.ts";
import { Call } from "../trace/call.ts";
import { neighbourBehind, readOnly, standInFields } from "../trace/fields.ts";
import type { KernelScope } from "../trace/kernel_scope.ts";
import { Operand, operandsOf } from "../trace/operand.ts";
import { ofEntity } from "../trace/recorder.ts";
import { computed, type StandIn, standIn, toAxis } from "../trace/stand_in.ts";
import { axesOf, isVectorLike, mayBeFlat, sizesOf, Vector } from "../trace/vector.ts";

const AXES = [0, 1, 2];

/** Where the neighbours of a `Near` come from. */
interface Neighbours {
  readonly scope: KernelScope;
  readonly components: ReadonlyMap<string, Definition>;
  /** The node that stands for any one of them. */
  readonly one: Node;
  /** The point that they are near, and their distance from it at most. A grid kernel's are its own. */
  readonly sphere: readonly Node[];
  readonly site: number;
  /** Whether they are a grid kernel's own. */
  readonly isOwn: boolean;
  /** Whether the point was given a `z`. */
  readonly isDeep: boolean;
  /** By axis: the size of the world where that wraps, and else 0. */
  readonly size?: readonly Node[];
}

/** The `near` of a grid kernel. */
export function ownNear(
  scope: KernelScope,
  components: ReadonlyMap<string, Definition>,
): NearStandIn {
  const site = scope.recorder.site(OWN_GRID);
  const sphere = [...AXES.map((axis) => new Node("centre", [], axis)), new Node("distance", [])];
  const one = new Node("neighbour", []);
  return new NearStandIn({ scope, components, one, sphere, site, isOwn: true, isDeep: false });
}

/** What `near(point, distance)` of the nth grid parameter gives. */
export function searchNear(
  call: Call,
  scope: KernelScope,
  components: ReadonlyMap<string, Definition>,
  grid: number,
  point: unknown,
  distance: unknown,
): NearStandIn {
  const [x, y, z] = axesOf(call, point);
  const [operands] = operandsOf(call, [x, y, z ?? 0, distance], scope);
  const sphere = operands.map((operand) => ofEntity(call, operand.as("f32", call)));
  const site = scope.recorder.site(grid, sphere[3]);
  const one = new Node("neighbour", []);
  const isDeep = z !== undefined && !mayBeFlat(point);
  return new NearStandIn({ scope, components, one, sphere, site, isOwn: false, isDeep })
    .watchedFrom(call);
}

/** The inside of a `Near`. */
class NearStandIn {
  /** It can be used for as long as this value can. */
  readonly #token: Operand;

  /** `test` is what these neighbours must pass. */
  constructor(private readonly neighbours: Neighbours, private readonly test?: Node) {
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
    const value = this.#ofNeighbour(call, each);
    if (!isVectorLike(value)) return computed(call, "f32", [this.#fold(call, "sum", value)], scope);
    const totals = axesOf(call, value).map((axis) =>
      standIn(call, "f32", [this.#fold(call, "sum", axis)], scope)
    );
    return new Vector(call, toAxis, totals, mayBeFlat(value));
  };

  readonly min = (each: unknown): StandIn =>
    this.#extreme(new Call("near.min", this.min), "least", each);

  readonly max = (each: unknown): StandIn =>
    this.#extreme(new Call("near.max", this.max), "most", each);

  readonly nearest = (): StandIn => {
    const call = new Call("near.nearest", this.nearest);
    return this.#leastBy(call, new Node("square", [this.neighbours.one]), BY_DISTANCE);
  };

  readonly minBy = (key: unknown): StandIn => {
    const call = new Call("near.minBy", this.minBy);
    return this.#leastBy(call, this.#term(call, this.#ofNeighbour(call, key), "f32"), BY_KEY);
  };

  readonly offsetTo = (other: unknown): Vector => {
    const call = new Call("near.offsetTo", this.offsetTo);
    const { scope, one, isDeep, size } = this.neighbours;
    const neighbour = neighbourBehind(other);
    operandsOf(call, [this.#token]);
    if (!scope.recorder.reading || neighbour?.node !== one) {
      throw call.refusal(
        "expected the other entity of this same search, as in near.sum((other) => near.offsetTo(other))",
      );
    }
    if (size !== undefined && !neighbour.wraps) {
      throw call.refusal(
        "the other entity is of a search that does not wrap; search by what wrapped gives",
      );
    }
    const axes = AXES.map((axis) => standIn(call, "f32", [new Node("offset", [one], axis)], scope));
    return new Vector(call, toAxis, axes, !isDeep);
  };

  readonly wrapped = (size: unknown): NearStandIn => {
    const call = new Call("near.wrapped", this.wrapped);
    operandsOf(call, [this.#token, ...axesOf(call, size)]);
    const given = sizesOf(call, size).map((axis) =>
      ifWraps(ofEntity(call, axis), axis, integer(0))
    );
    const neighbours = { ...this.neighbours, size: AXES.map((axis) => given[axis] ?? integer(0)) };
    return new NearStandIn(neighbours, this.test).watchedFrom(call);
  };

  readonly where = (test: unknown): NearStandIn => {
    const call = new Call("near.where", this.where);
    const passes = this.#term(call, this.#ofNeighbour(call, test), "bool");
    const all = this.test === undefined ? passes : apply("and", this.test, passes);
    return new NearStandIn(this.neighbours, all).watchedFrom(call);
  };

  #extreme(call: Call, op: Fold, each: unknown): StandIn {
    const fold = this.#fold(call, op, this.#ofNeighbour(call, each));
    return computed(call, "f32", [fold], this.neighbours.scope);
  }

  /** The handle of the neighbour with the least term. */
  #leastBy(call: Call, term: Node, by: number): StandIn {
    const low = this.#foldOf(call, "nearest", term, by);
    return computed(call, "entity", [low, new Node("upper", [low])], this.neighbours.scope);
  }

  /** Calls a user's function with the fields of a neighbour. */
  #ofNeighbour(call: Call, each: unknown): unknown {
    const { scope, components, one, size } = this.neighbours;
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
      return each(standInFields(components, {
        scope,
        read: (column) => recorder.load(column, one),
        handle: () => recorder.handle(one),
        wrap: (call, type, words) => standIn(call, type, words, scope),
        write: readOnly("a kernel can change only its own entity"),
        neighbour: { node: one, wraps: size !== undefined },
      }));
    } finally {
      recorder.reading = false;
    }
  }

  #fold(call: Call, op: Fold, value: unknown): Node {
    return this.#foldOf(call, op, this.#term(call, value, "f32"));
  }

  #foldOf(call: Call, op: Fold, term: Node, value = 0): Node {
    const counted = this.test === undefined
      ? term
      : apply("select", this.test, term, float(IDENTITIES[op]));
    return new Node(op, [this.#search(call), counted], value);
  }

  #term(call: Call, value: unknown, type: "f32" | "bool"): Node {
    const [[operand]] = operandsOf(call, [value], this.neighbours.scope);
    const node = operand.as(type, call);
    if (node.near === undefined || node.near === this.neighbours.one) return node;
    throw call.refusal("a value of the other entity is from another near");
  }

  /** The node that stands for them all. In a world that wraps, a grid kernel searches too. */
  #search(call: Call): Node {
    const { scope: { branch, recorder }, sphere, site, isOwn, size } = this.neighbours;
    operandsOf(call, [this.#token]);
    const wanted = branch ? ofEntity(call, branch.condition) : integer(-1);

    if (isOwn && size === undefined) return new Node("walk", [wanted], site);
    const rows = apply("and", new Node("takesPart", []), wanted);
    return new Node("search", [rows, ...sphere, ...recorder.handle(), ...size ?? []], site);
  }
}
