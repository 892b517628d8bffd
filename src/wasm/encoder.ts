// A WebAssembly module from code that nests as in the folded text format: operands, then the
// instruction. `instructions.ts` names the instructions, and `program.ts` compiles and runs it.

/** Bytes in order, with branches whose depths are worked out when the module is encoded. */
export type Code = number | Label | Scope | Sized | readonly Code[];

export type ValueType = "i32" | "f32" | "f64" | "v128";

const TYPE_CODES: Record<ValueType, number> = { i32: 0x7f, f32: 0x7d, f64: 0x7c, v128: 0x7b };
/** Every memory has a workspace. Where each address is checked, as in Deno, saying so halves the check. */
const LEAST_PAGES = 3;
const NO_RESULT = 0x40;
const ELSE = 0x05;
const END = 0x0b;

/** Where a branch goes: to the end of a block, or to the start of a loop. */
export class Label {
  declare private readonly brand: never;
}

class Scope {
  constructor(readonly opcode: number, readonly label: Label, readonly body: Code) {}
}

/** Code that its length in bytes comes before. */
class Sized {
  constructor(readonly body: Code) {}
}

function scope(opcode: number, body: (label: Label) => Code): Code {
  const label = new Label();
  return new Scope(opcode, label, body(label));
}

export function block(body: (end: Label) => Code): Code {
  return scope(0x02, body);
}

export function loop(body: (start: Label) => Code): Code {
  return scope(0x03, body);
}

export function when(condition: Code, then: Code, otherwise?: Code): Code {
  return [condition, scope(0x04, () => otherwise === undefined ? then : [then, ELSE, otherwise])];
}

export function branchIf(label: Label, condition: Code): Code {
  return [condition, 0x0d, label];
}

export function branch(label: Label): Code {
  return [0x0c, label];
}

/** Calls the function that a module imports, which takes two integers. */
export function callImport(first: Code, second: Code): Code {
  return [first, second, 0x10, 0];
}

export function returning(value: Code): Code {
  return [value, 0x0f];
}

/** Runs `body` once, and again for as long as `condition` holds. */
export function doWhile(body: Code, condition: Code): Code {
  return loop((start) => [body, branchIf(start, condition)]);
}

/** Runs `body` for as long as `condition` holds. */
export function whileDo(condition: Code, body: Code): Code {
  return when(condition, doWhile(body, condition));
}

/** A variable. As code, it gives its value. */
export type Local = readonly Code[] & { set(value: Code): Code };

/** The parameters and variables of one function. */
export class Locals {
  readonly types: ValueType[] = [];

  add(type: ValueType): Local {
    const index = unsigned(this.types.push(type) - 1);
    const local = [0x20, index] as Code[] & Pick<Local, "set">;
    local.set = (value) => [value, 0x21, index];
    return local;
  }
}

/** One exported function. `body` gets its parameters, and leaves the result if there is one. */
export interface Routine {
  readonly parameters: readonly ValueType[];
  readonly result?: ValueType;
  body(locals: Locals, ...parameters: Local[]): Code;
}

/** A module that exports some routines. It imports `denizen.memory`, and if it `asks`, the function `denizen.ask`. */
export function encode(
  routines: Record<string, Routine>,
  shared: boolean,
  asks: boolean,
): Uint8Array<ArrayBuffer> {
  const all = Object.values(routines);
  const codeOf = (type: ValueType): number => TYPE_CODES[type];
  const imported: Omit<Routine, "body">[] = asks ? [{ parameters: ["i32", "i32"] }] : [];
  const indexOf = (routine: number): Code => unsigned(imported.length + routine);
  const signatures = [...imported, ...all].map((
    { parameters, result },
  ) => [0x60, list(parameters.map(codeOf)), list(result === undefined ? [] : [codeOf(result)])]);
  const bodies = all.map(({ parameters, body }) => {
    const locals = new Locals();
    const code = body(locals, ...parameters.map((type) => locals.add(type)));
    return new Sized([declarations(locals.types.slice(parameters.length)), code, END]);
  });
  const memory = [text("denizen"), text("memory"), 2, shared ? 3 : 1, LEAST_PAGES, unsigned(65536)];
  const section = (id: number, items: readonly Code[]): Code => [id, new Sized(list(items))];
  return new Uint8Array(flatten([
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    section(1, signatures),
    section(2, [memory, ...imported.map(() => [text("denizen"), text("ask"), 0, 0])]),
    section(3, all.map((_, i) => indexOf(i))),
    section(7, Object.keys(routines).map((name, i) => [text(name), 0, indexOf(i)])),
    section(10, bodies),
  ]));
}

/** An integer of 0 or more, seven bits to a byte. */
export function unsigned(value: number): Code {
  return value < 128 ? value : [(value & 127) | 128, unsigned(value >>> 7)];
}

/** The same for a signed 32-bit integer. */
export function signed(value: number): Code {
  return value >= -64 && value < 64 ? value & 127 : [(value & 127) | 128, signed(value >> 7)];
}

function list(items: readonly Code[]): Code {
  return [unsigned(items.length), items];
}

function text(ascii: string): Code {
  return list(Array.from(ascii, (character) => character.charCodeAt(0)));
}

/** The variables of a function, as series of one type. */
function declarations(types: readonly ValueType[]): Code {
  const series: [number, ValueType][] = [];
  for (const type of types) {
    if (series.at(-1)?.[1] === type) series.at(-1)![0]++;
    else series.push([1, type]);
  }
  return list(series.map(([count, type]) => [unsigned(count), TYPE_CODES[type]]));
}

function flatten(code: Code, bytes: number[] = [], labels: Label[] = []): number[] {
  if (typeof code === "number") bytes.push(code);
  else if (Array.isArray(code)) {
    for (let i = 0; i < code.length; i++) {
      const item: Code = code[i];
      // Most items are bytes, for which a call would be most of the cost.
      if (typeof item === "number") bytes.push(item);
      else flatten(item, bytes, labels);
    }
  } else if (code instanceof Scope) {
    flatten([code.opcode, NO_RESULT, code.body, END], bytes, [code.label, ...labels]);
  } else if (code instanceof Sized) {
    // The length always takes five bytes, so that it can be filled in afterwards.
    const start = bytes.push(0, 0, 0, 0, 0);
    const length = flatten(code.body, bytes, labels).length - start;
    for (let i = 0; i < 5; i++) bytes[start - 5 + i] = (length >>> 7 * i) & 127 | (i < 4 ? 128 : 0);
  } else flatten(unsigned(labels.indexOf(code as Label)), bytes);
  return bytes;
}
