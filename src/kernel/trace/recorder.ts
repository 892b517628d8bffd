import type { ComponentField, Definition } from "../../schema/component.ts";
import type { Field } from "../../schema/field.ts";
import { HANDLES } from "../../storage/columns.ts";
import type { Birth, Claim, Effect, FieldChange, Printing } from "../formula/log.ts";
import { afterBranch, apply, type Branch, integer, Node, type Words } from "../formula/node.ts";
import type { Recording, Site } from "../formula/recording.ts";
import type { Call } from "./call.ts";

/** Keeps what a kernel's function reads and does, as nodes. */
export class Recorder {
  /** Whether a function that was given to a `Near` is running. */
  reading = false;
  /** How often `random` has been called. */
  randoms = 0;
  readonly #columns: ComponentField[] = [];
  /** By column: what was last assigned to it. */
  readonly #assigned = new Map<number, Words>();
  readonly #fetched: ComponentField[] = [];
  readonly #terms: Definition[] = [];
  readonly #targets: ComponentField[] = [];
  readonly #sites: Site[] = [];
  readonly #additions: FieldChange[] = [];
  readonly #claims: Claim[] = [];
  readonly #births: Birth[] = [];
  readonly #prints: Printing[] = [];
  /** Those of every kind. */
  readonly #effects: Effect[] = [];

  /** A field of the entity or of a `neighbour`, as it was before the run. */
  load(column: ComponentField, neighbour?: Node): Words {
    const index = indexIn(this.#columns, column);
    return wordsOf(
      column.field,
      neighbour ? "other" : "column",
      neighbour ? [neighbour] : [],
      index,
    );
  }

  handle(neighbour?: Node): Words {
    return this.load(HANDLES, neighbour);
  }

  /** A field of the entity, as the function has left it so far. */
  current(column: ComponentField): Words {
    const assigned = this.#assigned.get(indexIn(this.#columns, column));
    return assigned === undefined ? this.load(column) : asStored(column.field, assigned);
  }

  /** Assigns to a field of the entity. */
  store(call: Call, column: ComponentField, value: Words): void {
    this.checkWriting(call, value);
    this.#assigned.set(indexIn(this.#columns, column), value);
  }

  /** Runs one side of a `when`, and then undoes what that did for the rows which are not in it. */
  inBranch(branch: Branch, body: () => unknown): unknown {
    const before = new Map(this.#assigned);
    const earlier = this.#effects.map(({ words }) => words);
    try {
      return body();
    } finally {
      for (const [index, words] of this.#assigned) {
        if (words === before.get(index)) continue;
        const old = before.get(index) ?? this.load(this.#columns[index]);
        this.#assigned.set(index, afterBranch(branch, words, old));
      }
      // An effect from before the branch has changed only if it is a birth whose fields were assigned.
      this.#effects.forEach((effect, n) => {
        if (effect.words === earlier[n]) return;
        effect.words = effect.words.flatMap((word, i) => {
          const old = n < earlier.length ? earlier[n][i] ?? effect.initial![i] : integer(0);
          return word === old ? word : afterBranch(branch, [word], [old]);
        });
      });
    }
  }

  /** A field of the entity in a slot, which is 0 for none. */
  fetch(slot: Node, column: ComponentField): Words {
    // A store that has to wait for such reads goes by the entity's own handle.
    indexIn(this.#columns, HANDLES);
    const index = indexIn(this.#fetched, column);
    return wordsOf(column.field, "get", [placeOf(slot, column.component)], index);
  }

  has(slot: Node, term: Definition): Node {
    if (!this.#terms.includes(term)) this.#terms.push(term);
    return new Node("has", [placeOf(slot, term)], this.#terms.indexOf(term));
  }

  /** The number of the site for a search of a grid. */
  site(grid: number, distance?: Node): number {
    const known = distance?.op === "constant" || distance?.op === "parameter"
      ? distance
      : undefined;
    const index = this.#sites.findIndex((site) =>
      site.grid === grid && site.distance?.op === known?.op && site.distance?.value === known?.value
    );
    if (index >= 0) return index;
    this.#sites.push({ grid, distance: known });
    return this.#sites.length - 1;
  }

  add(call: Call, slot: Node, column: ComponentField, amount: Node): void {
    const target = new Node(
      "target",
      [placeOf(slot, column.component)],
      indexIn(this.#targets, column),
    );
    this.#note(call, this.#additions, { column, words: [target, amount] });
  }

  claim(call: Call, claim: Claim): void {
    this.#note(call, this.#claims, claim);
  }

  spawn(call: Call, birth: Birth): void {
    this.#note(call, this.#births, birth);
  }

  print(call: Call, effect: Printing): void {
    this.#note(call, this.#prints, effect);
  }

  finish(parameters: Pick<Recording, "arrays" | "scalars">, result: Node | undefined): Recording {
    const stores = this.#columns.map(({ field }, index) => {
      const words = this.#assigned.get(index);
      return words && field.kind === "bool" ? [apply("and", words[0], integer(1))] : words;
    });
    return {
      ...parameters,
      columns: this.#columns,
      stores,
      fetched: this.#fetched,
      terms: this.#terms,
      targets: this.#targets,
      sites: this.#sites,
      additions: this.#additions,
      claims: this.#claims,
      births: this.#births,
      prints: this.#prints,
      result,
    };
  }

  #note<E extends Effect>(call: Call, list: E[], effect: E): void {
    this.checkWriting(call, effect.words);
    list.push(effect);
    this.#effects.push(effect);
  }

  /** Refuses a write inside a function that was given to a `Near`, or of a value from there. */
  checkWriting(call: Call, words: Words): void {
    if (this.reading) {
      throw call.refusal(
        "a function given to near can only read; to affect all that are near, let each of them search for its source",
      );
    }
    for (const word of words) ofEntity(call, word);
  }
}

/** What a field reads as once some words are assigned to it. A narrow integer keeps its low bits. */
export function asStored({ kind, width }: Field, words: Words): Words {
  if (kind === "bool" || kind === "oneOf" || width >= 4) return words;
  const spare = integer(32 - 8 * width);
  return [apply(kind[0] === "u" ? "ushr" : "shr", apply("shl", words[0], spare), spare)];
}

function placeOf(slot: Node, { sparse }: Definition): Node {
  return sparse ? slot : new Node("place", [slot]);
}

/** Refuses a node that has a value for each neighbour. */
export function ofEntity(call: Call, node: Node): Node {
  if (node.near === undefined) return node;
  throw call.refusal("a value of the other entity is used outside near.sum, min or max");
}

function indexIn(columns: ComponentField[], column: ComponentField): number {
  const index = columns.findIndex(({ field }) => field === column.field);
  if (index >= 0) return index;
  columns.push(column);
  return columns.length - 1;
}

/** The nodes that read a field as it is stored. */
function wordsOf({ kind, names }: Field, op: Node["op"], operands: Node[], index: number): Words {
  const low = new Node(op, operands, index);
  if (kind === "entity") return [low, new Node(op, operands, index, true)];
  // An index past the names is that of the first.
  if (names !== undefined) return [apply("and", low, apply("ilt", low, integer(names.length)))];
  return [kind === "bool" ? apply("not", apply("ieq", low, integer(0))) : low];
}
