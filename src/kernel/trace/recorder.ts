import type { ComponentField, Definition } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import { HANDLES } from "../../storage/columns.ts";
import type { Effect, Printing, Recording } from "../formula/recording.ts";
import { apply, chosen, integer, Node, type Words } from "../formula/node.ts";
import type { Call } from "./call.ts";

/** Keeps what a kernel's function reads and does, as nodes. */
export class Recorder {
  /** Whether a function that was given to a `Near` is running. */
  reading = false;
  /** How often `random` has been called. */
  randoms = 0;
  readonly #columns: ComponentField[] = [];
  readonly #stores = new Map<Field, Words>();
  readonly #fetched: ComponentField[] = [];
  readonly #terms: Definition[] = [];
  readonly #additions: { target: ComponentField; calls: Effect[] }[] = [];
  readonly #prints: Printing[] = [];

  /** A field of the entity or of a neighbour, as it was before the run. */
  load(op: "column" | "other", column: ComponentField): Words {
    return wordsOf(column.field, op, [], indexIn(this.#columns, column));
  }

  handle(op: "column" | "other"): Words {
    return this.load(op, HANDLES);
  }

  /** A field of the entity, as the function has left it so far. */
  current(column: ComponentField): Words {
    const { kind, width } = column.field;
    const stored = this.#stores.get(column.field);
    if (stored === undefined) return this.load("column", column);
    if (kind === "bool") return [apply("isub", integer(0), stored[0])];
    if (width >= 4) return stored;
    const spare = integer(32 - 8 * width);
    return [apply(kind[0] === "u" ? "ushr" : "shr", apply("shl", stored[0], spare), spare)];
  }

  /** Assigns to a field of the entity, where a condition holds or else everywhere. */
  store(call: Call, column: ComponentField, value: Words, condition: Node | undefined): void {
    this.#checkWriting(call, value);
    const words = condition === undefined ? value : chosen(condition, value, this.current(column));
    indexIn(this.#columns, column);
    this.#stores.set(
      column.field,
      column.field.kind === "bool" ? [apply("and", words[0], integer(1))] : words,
    );
  }

  /** A field of the entity in a slot, which is 0 for none. */
  fetch(slot: Node, column: ComponentField): Words {
    return wordsOf(column.field, "get", [slot], indexIn(this.#fetched, column));
  }

  has(slot: Node, term: Definition): Node {
    if (!this.#terms.includes(term)) this.#terms.push(term);
    return new Node("has", [slot], this.#terms.indexOf(term));
  }

  add(call: Call, target: ComponentField, effect: Effect): void {
    this.#checkWriting(call, [effect.condition, ...effect.values]);
    const earlier = this.#additions.find((other) => other.target.field === target.field);
    if (earlier === undefined) this.#additions.push({ target, calls: [effect] });
    else earlier.calls.push(effect);
  }

  print(call: Call, effect: Printing): void {
    this.#checkWriting(call, [effect.condition, ...effect.values]);
    this.#prints.push(effect);
  }

  finish(parameters: Pick<Recording, "arrays" | "scalars">, result: Node | undefined): Recording {
    return {
      ...parameters,
      columns: this.#columns,
      stores: this.#columns.map(({ field }) => this.#stores.get(field)),
      fetched: this.#fetched,
      terms: this.#terms,
      additions: this.#additions,
      prints: this.#prints,
      result,
    };
  }

  #checkWriting(call: Call, words: Words): void {
    if (this.reading) {
      throw call.refusal(
        "a function given to near can only read; to affect all that are near, let each of them search for its source",
      );
    }
    for (const word of words) ofEntity(call, word);
  }
}

/** Refuses a node that has a value for each neighbour. */
export function ofEntity(call: Call, node: Node): Node {
  if (node.near === undefined) return node;
  throw call.refusal("a value of the other entity is used outside near.sum, min or max");
}

function indexIn(columns: ComponentField[], column: ComponentField): number {
  const index = columns.findIndex(({ field }) => field === column.field);
  return index >= 0 ? index : columns.push(column) - 1;
}

/** The nodes that read a field as it is stored. */
function wordsOf({ kind }: Field, op: Node["op"], operands: Node[], index: number): Words {
  const low = new Node(op, operands, index);
  if (kind === "entity") return [low, new Node(op, operands, index, true)];
  return [kind === "bool" ? apply("not", apply("ieq", low, integer(0))) : low];
}
