import type { FieldType } from "../../mod.ts";
import { make, messageOf } from "./dom.ts";

/** One field's row. */
export interface FieldEditor {
  readonly element: HTMLElement;
  /** Shows a value, unless the user is typing or has a refused one to correct. */
  show(value: unknown): void;
}

/** An object can only be read. */
export function fieldEditor(
  name: string,
  type: FieldType,
  write: (value: unknown) => void,
): FieldEditor {
  const input = make("input"), problem = make("output");
  let editing = false;
  const report = (message: string): void => {
    problem.value = message;
    input.ariaInvalid = String(editing = message !== "");
  };
  if (type === "bool") input.type = "checkbox";
  input.readOnly = typeof type !== "string";
  input.oninput = () => editing = true;
  input.onblur = () => editing = problem.value !== "";
  input.onkeydown = ({ key }) => void (key === "Escape" && report(""));
  input.onchange = () => {
    try {
      write(type === "bool" ? input.checked : type === "string" ? input.value : parse(input.value));
      report("");
    } catch (error) {
      report(messageOf(error));
    }
  };
  return {
    element: make("label", name, input, problem),
    show(value) {
      // New text would undo a selection that is about to be typed over.
      if (editing || input.matches(":focus") && input.selectionStart !== input.selectionEnd) return;
      if (type === "bool") input.checked = value === true;
      else input.value = textOf(value, type);
    },
  };
}

function parse(text: string): number {
  if (text.trim() !== "" && !Number.isNaN(Number(text))) return Number(text);
  throw new Error(`Expected a number, got ${JSON.stringify(text)}`);
}

function textOf(value: unknown, type: FieldType): string {
  if (type === "f32") {
    const short = [6, 7, 8, 9].map((digits) => Number((value as number).toPrecision(digits)));
    return String(short.find((number) => Math.fround(number) === value) ?? value);
  }
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  // An object may be huge or have cycles, so only its kind is shown.
  const kind = Object.getPrototypeOf(value)?.constructor?.name ?? "Object";
  return Array.isArray(value) ? `${kind}(${value.length})` : String(kind);
}
