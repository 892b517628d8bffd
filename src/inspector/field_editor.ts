import type { FieldType, OneOfType } from "../../mod.ts";
import { make, messageOf, setAria } from "./dom.ts";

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
  if (typeof type === "object" && "names" in type) {
    return nameEditor(name, (type as OneOfType).names, write);
  }
  const input = make("input");
  const problem = make("output");
  let editing = false;
  let latest: unknown;
  const report = (message: string): void => {
    problem.value = message;
    editing = message !== "";
    setAria(input, "invalid", editing);
  };
  if (type === "bool") input.type = "checkbox";
  input.readOnly = typeof type !== "string";
  const display = (): void => {
    if (type === "bool") input.checked = latest === true;
    else input.value = textOf(latest, type);
  };
  const drop = (): void => (report(""), display());
  const store = (): void => {
    try {
      write(type === "bool" ? input.checked : type === "string" ? input.value : parse(input.value));
      report("");
    } catch (error) {
      report(messageOf(error));
    }
  };
  input.enterKeyHint = "done";
  // Not `change`, which would also store half a value when the box loses the focus.
  input.oninput = type === "bool" ? store : () => editing = true;
  input.onblur = () => void (editing && problem.value === "" && drop());
  input.onkeydown = ({ key, isComposing }) => {
    if (isComposing || !editing) return;
    if (key === "Enter") store();
    if (key === "Escape") drop();
  };
  return {
    element: make("label", name, input, problem),
    show(value) {
      latest = value;
      // New text would undo a selection that is about to be typed over.
      const selected = input.matches(":focus") && input.selectionStart !== input.selectionEnd;
      if (!editing && !selected) display();
    },
  };
}

function nameEditor(
  name: string,
  names: readonly string[],
  write: (value: unknown) => void,
): FieldEditor {
  const menu = make("select", ...names.map((each) => make("option", each)));
  const problem = make("output");
  let shown: unknown;
  menu.onchange = () => {
    shown = undefined;
    try {
      write(names[menu.selectedIndex]);
      problem.value = "";
    } catch (error) {
      problem.value = messageOf(error);
    }
  };
  return {
    element: make("label", name, menu, problem),
    show(value) {
      // Setting it again would move the user's place in an open menu.
      if (value !== shown) menu.selectedIndex = names.indexOf(value as string);
      shown = value;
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
