import { isPlainObject } from "../errors/plain_object.ts";
import { wrongType } from "../errors/refusal.ts";
import { type Definition, definitionOf, isTerm } from "../schema/component.ts";

/** Checks the components of a kernel or of a grid parameter, and gives them by name. */
export function componentsOf(action: string, components: unknown): Map<string, Definition> {
  if (!isPlainObject(components)) {
    throw wrongType(action, "components by name, such as { p: Position }", components);
  }
  return new Map(
    Object.entries(components).map(([name, component]) => {
      if (isTerm(component) && component.isRelation) {
        throw new TypeError(
          `Cannot ${action}: ${component.name} is a relation, whose links a kernel cannot read; ` +
            "put it in the query to choose entities, or keep the target in an entity field",
        );
      }
      return [name, definitionOf(action, component)];
    }),
  );
}
