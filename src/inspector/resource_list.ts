import type { Component, Registry } from "../../mod.ts";
import { make, type Section } from "./dom.ts";
import { fieldEditor } from "./field_editor.ts";

/** The values of some resources, which can be edited. */
export function resourceList(world: Registry, resources: readonly Component[]): Section {
  const updates: (() => void)[] = [];
  const parts = resources.flatMap((component) => {
    const view = world.resource(component) as Record<string, unknown>;
    const editors = Object.entries(component.schema).map(([name, type]) => {
      const editor = fieldEditor(name, type, (value) => {
        // A view checks nothing, and this throws for a bad value.
        component.with({ [name]: value } as never);
        view[name] = value;
      });
      updates.push(() => editor.show(view[name]));
      return editor.element;
    });
    return [make("h3", component.name), ...editors];
  });
  const refresh = (): void => updates.forEach((update) => update());
  return { title: "Resources", body: make("div", ...parts), refresh };
}
