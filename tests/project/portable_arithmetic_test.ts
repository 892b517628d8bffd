import { assertEquals } from "@std/assert";
import { ROOT } from "../../scripts/deno.ts";

/** What ECMAScript defines to the last bit. */
// deno-fmt-ignore
const EXACT = [
  "abs", "ceil", "clz32", "floor", "fround", "imul", "max", "min", "round", "sign", "sqrt", "trunc",
  "E", "LN2", "LN10", "LOG2E", "LOG10E", "PI", "SQRT1_2", "SQRT2",
];
/** The files of the two games that only draw them, or read the controls. The Pixi layers only draw too. */
const PAGES = /\/(main|view|hud|shapes|controls|camera|panel|page\/\w+)\.ts$/;

/** The uses of `Math` and `**` whose result is left to the engine. A power of two is exact in every one. */
function inexactIn(source: string): string[] {
  const code = source.replaceAll(/\/\*[^]*?\*\/|\/\/.*/g, "");
  const members = Array.from(code.matchAll(/\bMath\b(?:\.(\w+))?/g))
    .filter(([, name]) => !EXACT.includes(name)).map(([use]) => use);
  const powers = code.match(/[\w.)\]]+ \*\*=? \S+/g) ?? [];
  return [...members, ...powers.filter((power) => !/^2 \*\* (-?\d+(?![.\d])|\()/.test(power))];
}

function* filesIn(folder: string): Generator<string> {
  for (const { name, isDirectory } of Deno.readDirSync(new URL(folder, ROOT))) {
    if (isDirectory) yield* filesIn(`${folder}${name}/`);
    else if (name.endsWith(".ts")) yield folder + name;
  }
}

Deno.test("the reader of sources tells exact arithmetic from the engine's own", () => {
  assertEquals(inexactIn("Math.sqrt(2 ** -24) /* Math.sin */ // x ** 2\n-(2 ** 31)"), []);
  assertEquals(inexactIn("Math.hypot(x ** 2, 2 ** 0.5, 2 ** y); const { cos } = Math;"), [
    "Math.hypot",
    "Math",
    "x ** 2,",
    "2 ** 0.5,",
    "2 ** y);",
  ]);
});

Deno.test("neither the library nor the rules of its two games use maths that is left to the engine", () => {
  const games = ["examples/battle/", "examples/survivors/"].flatMap((
    folder,
  ) => [...filesIn(folder)]);
  const files = [...filesIn("src/"), ...games].filter((file) =>
    file.startsWith("src/") ? !file.startsWith("src/pixi/") : !PAGES.test(file)
  );
  const found = files.flatMap((file) =>
    inexactIn(Deno.readTextFileSync(new URL(file, ROOT))).map((use) => `${file}: ${use}`)
  );
  assertEquals([found, files.length > 250], [[], true]);
});
