import type { Links } from "../change/links.ts";
import type { Internals } from "../internals.ts";
import { ChildOf } from "../relations.ts";

/** A registry's links, whether or not it has met a relation yet. */
export function linksIn(internals: Internals): Links {
  return internals.linksFor("link", ChildOf);
}
