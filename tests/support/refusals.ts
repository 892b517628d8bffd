import { assert, assertStringIncludes, assertThrows } from "@std/assert";

/** For the test file at a URL: a check of an error's text, and that its stack starts at a line of that file that has `code`. */
export function refusalsIn(url: string) {
  const source = Deno.readTextFileSync(new URL(url)).split("\n");
  return (work: () => unknown, text: string, code: string, type = TypeError): void => {
    const { stack } = assertThrows(work, type, text);
    const frame = stack!.split("\n").find((line) => /^\s+at .*:\d+:\d+/.test(line)) ?? "";
    assert(frame.includes(url), stack);
    assertStringIncludes(source[Number(frame.match(/:(\d+):\d+\)?$/)![1]) - 1], code);
  };
}

// deno-lint-ignore no-explicit-any
export type Any = any;
/** A function as a JavaScript user may write it, which no type would allow. */
export type Loose = (...given: Any[]) => Any;
