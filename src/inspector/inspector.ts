import type { Component, Entity, Registry, Schedule, Term } from "../../mod.ts";
import { checkOptions, wrongType } from "../errors/refusal.ts";
import { make, messageOf, type Section } from "./dom.ts";
import { entityDetails } from "./entity_details.ts";
import { entityList } from "./entity_list.ts";
import { resourceList } from "./resource_list.ts";
import { STYLE } from "./style.ts";
import { systems, tables } from "./summaries.ts";

/** What else {@linkcode mountInspector} shows. */
export interface InspectorOptions {
  /** Adds each system's time, and buttons to pause and step. */
  readonly schedule?: Schedule | undefined;
  /** The components to show as resources. */
  readonly resources?: readonly Component[] | undefined;
}

const ACTION = "mount an inspector";
const REFRESH_MS = 250;

/**
 * Puts a panel over the page, and returns the function that takes it away. `definitions` are the
 * components and relations that it can search for and edit; list `ChildOf` too, if you use it.
 *
 * @example
 * ```ts
 * import { ChildOf, component, Registry } from "@denizen/denizen";
 *
 * const Health = component("Health", { hp: "f32" });
 * const world = new Registry();
 *
 * // Call this in a page. It returns the function that closes the panel.
 * const open = () => mountInspector(world, [Health, ChildOf]);
 * ```
 */
export function mountInspector(
  world: Registry,
  definitions: readonly Term[],
  options: InspectorOptions = {},
): () => void {
  checkArguments(world, definitions, options);
  const terms = [...new Set(definitions)];
  const selection = {
    entity: 0 as Entity,
    select(entity: Entity): void {
      selection.entity = entity;
      details.element.open = true;
      refresh();
      reveal(details.element, panel);
    },
  };
  const folds = [
    entityList(world, terms, selection),
    entityDetails(world, terms, selection),
    ...options.resources === undefined ? [] : [resourceList(world, options.resources)],
    ...options.schedule === undefined ? [] : [systems(options.schedule)],
    tables(world, terms),
  ].map(fold);
  const [, details] = folds;
  const panel = make("aside", ...folds.map(({ element }) => element));
  const refresh = (): void => folds.forEach((fold) => fold.refresh());

  const host = document.createElement("denizen-inspector");
  const sheet = new CSSStyleSheet();
  const root = host.attachShadow({ mode: "open" });
  // Unlike a style element, this passes a Content Security Policy.
  sheet.replaceSync(STYLE);
  root.adoptedStyleSheets = [sheet];
  root.append(panel);
  // What is typed into the panel is not meant for the game.
  root.addEventListener("keydown", (event) => {
    const { target } = event;
    if (target instanceof HTMLInputElement || target instanceof HTMLSelectElement) {
      event.stopPropagation();
    }
  });
  document.body.append(host);
  refresh();
  const timer = setInterval(refresh, REFRESH_MS);
  return () => {
    clearInterval(timer);
    host.remove();
  };
}

function fold(section: Section): { element: HTMLDetailsElement; refresh(): void } {
  const problem = make("output");
  const element = make("details", make("summary", section.title), problem, section.body);
  const refresh = (): void => {
    try {
      if (element.open) section.refresh();
      problem.value = "";
    } catch (error) {
      problem.value = messageOf(error);
    }
  };
  element.open = true;
  element.ontoggle = refresh;
  return { element, refresh };
}

/** Scrolls the panel, and never the page, just enough to show a part of it: its top, if it is too tall. */
function reveal(part: HTMLElement, panel: HTMLElement): void {
  const inner = part.getBoundingClientRect();
  const outer = panel.getBoundingClientRect();
  panel.scrollTop += Math.min(inner.top - outer.top, Math.max(inner.bottom - outer.bottom, 0));
}

function checkArguments(
  world: Registry,
  definitions: readonly Term[],
  options: InspectorOptions,
): void {
  if (typeof world?.inspect !== "function") throw wrongType(ACTION, "a Registry", world);
  if (!Array.isArray(definitions)) {
    throw wrongType(ACTION, "an array of components and relations", definitions);
  }
  // This refuses what is no term.
  for (const term of definitions) world.has(0 as Entity, term);
  checkOptions(ACTION, options, ["schedule", "resources"]);
  const { schedule, resources = [] } = options;
  if (!Array.isArray(resources)) throw wrongType(ACTION, "an array as resources", resources);
  if (schedule !== undefined && typeof schedule?.times !== "function") {
    throw wrongType(ACTION, "a Schedule", schedule);
  }
  if (typeof document === "undefined") throw new Error(`Cannot ${ACTION}: there is no page here`);
}
