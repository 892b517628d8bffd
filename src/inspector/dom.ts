import { isError } from "../errors/refusal.ts";

/** An element with some children. A string becomes text, and never markup. */
export function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

export function button(text: string, click: () => void): HTMLButtonElement {
  const element = make("button", text);
  element.type = "button";
  element.onclick = ({ detail }) => {
    // After a click by the pointer, the game's Space or Enter would press it again.
    if (detail > 0) element.blur();
    click();
  };
  return element;
}

/** Sets an ARIA attribute. Firefox before 119 has no properties for them, such as `ariaPressed`. */
export function setAria(
  element: Element,
  name: "invalid" | "label" | "pressed",
  value: string | boolean,
): void {
  element.setAttribute(`aria-${name}`, String(value));
}

/** A part of the panel that folds, and is refreshed only while it is open. */
export interface Section {
  readonly title: string;
  readonly body: HTMLElement;
  refresh(): void;
}

/** Names on the left, and figures on the right. */
export function rows(pairs: readonly (readonly [string, string])[]): HTMLElement {
  return make("dl", ...pairs.flatMap(([name, value]) => [make("dt", name), make("dd", value)]));
}

export function count(value: number): string {
  return value.toLocaleString("en");
}

/** Gives a function that rebuilds an element only for a new key, so that no click or focus is lost. */
export function keyed(element: HTMLElement): (key: string, build: () => (Node | string)[]) => void {
  let last: string | undefined;
  return (key, build) => {
    if (key !== last) element.replaceChildren(...build());
    last = key;
  };
}

export function messageOf(error: unknown): string {
  return isError(error) ? error.message : String(error);
}
