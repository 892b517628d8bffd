import type { CheckedPart, ComponentField } from "../../schema/component.ts";
import { Births } from "../engine/births.ts";
import type { AssignedField, Birth, BirthLog } from "../formula/log.ts";
import { float, integer, type Node, type Words, wordsOfHandle } from "../formula/node.ts";
import type { Call } from "./call.ts";
import type { Owner } from "./fields.ts";
import type { KernelScope } from "./kernel_scope.ts";
import type { OperandType } from "./operand.ts";
import { asStored } from "./recorder.ts";
import { type StandIn, standIn } from "./stand_in.ts";

/** One call of `spawn`. Its words grow by a field whenever the kernel first assigns one. */
export class Newborn implements Birth, Owner {
  words: Words = [integer(-1)];
  readonly columns: AssignedField[] = [];
  /** By word: what it is until it is assigned. */
  readonly initial: Node[] = [integer(-1)];

  constructor(readonly scope: KernelScope, readonly parts: readonly [CheckedPart]) {}

  makeKeeper(log: BirthLog): Births {
    return new Births(log);
  }

  read(column: ComponentField): Words {
    const first = this.#firstWordOf(column);
    const initial = this.#initialOf(column);
    if (first === this.words.length) return initial;
    return asStored(column.field, this.words.slice(first, first + initial.length));
  }

  write(call: Call, column: ComponentField, value: () => Words): void {
    const words = value();
    this.scope.recorder.checkWriting(call, words);
    const first = this.#firstWordOf(column);
    if (first === this.words.length) {
      this.columns.push({ ...column, word: first });
      this.initial.push(...this.#initialOf(column));
    }
    this.words = this.words.toSpliced(first, words.length, ...words);
  }

  handle(call: Call): never {
    throw call.refusal("a newborn has no handle until the run is over");
  }

  wrap(call: Call, type: OperandType, words: Words): StandIn {
    return standIn(call, type, words, this.scope);
  }

  /** Where a field's words are, or would go. */
  #firstWordOf({ field }: ComponentField): number {
    return this.columns.find((column) => column.field === field)?.word ?? this.words.length;
  }

  #initialOf({ field }: ComponentField): Words {
    const [part] = this.parts;
    const holder = [part, ...part.sparseParts].find(({ given }) => given.includes(field));
    const value = Number(holder ? holder.values[holder.given.indexOf(field)] : field.initial);
    if (field.kind === "entity") return wordsOfHandle(value).map(integer);
    return [field.kind === "f32" ? float(value) : integer(field.kind === "bool" ? -value : value)];
  }
}
