import { FormatError } from "../bytes/format_error.ts";
import { isPlainObject } from "../errors/plain_object.ts";
import { checkBoolean, checkOptions, show, wrongType } from "../errors/refusal.ts";
import { ChildOf } from "../registry/state/state.ts";
import type { Definition } from "../schema/component.ts";
import type { Field } from "../schema/field.ts";
import { termOf } from "../schema/relation.ts";
import { Conversion } from "./conversion.ts";
import type { SavedTerm, Sheets } from "./sheets.ts";
import { allFieldsOf } from "./saved_fields.ts";

/** The most names that a refusal lists for one field. */
const MOST_LISTED = 10;

/** How to open a snapshot that today's definitions do not fully match. */
export interface LoadOptions {
  /**
   * Leaves out saved data that has nowhere to go, instead of throwing. That includes a numeric field whose
   * new type could not hold every value of the old one.
   */
  readonly dropUnknown?: boolean | undefined;
  /** Today's names for saved ones, such as `{ Old: "New", "Health.hp": "points", "Brain.state.nap": "rest" }`. */
  readonly rename?: Readonly<Record<string, string>> | undefined;
}

/** Refuses bad options, of which there may be some `more` that are booleans. */
export function checkLoadOptions(action: string, options: LoadOptions, ...more: string[]): void {
  checkOptions(action, options, ["dropUnknown", "rename", ...more]);
  for (const name of more) {
    const flag = Reflect.get(options, name) ?? false;
    checkBoolean(action, name, flag);
  }
  const { rename = {} } = options;
  if (!isPlainObject(rename)) {
    throw wrongType(action, "an object of new names by old as rename", rename);
  }
  for (const [old, now] of Object.entries(rename)) {
    if (typeof now !== "string") throw wrongType(action, `a new name for ${old}`, now);
  }
}

/** Where saved data goes in today's definitions. What is absent here is dropped. */
export type Matching = ReadonlyMap<
  SavedTerm,
  { readonly term: Definition; readonly fields: Map<string, Conversion> }
>;

/**
 * Matches by name, and unless the options allow it throws an error that names all that is left over. A
 * replica goes by the definitions alone, so that no value can make it fail in mid-game.
 */
export function match(
  action: string,
  { schema, sheets }: Sheets,
  definitions: unknown,
  { dropUnknown, rename = {} }: LoadOptions,
  isReplica = false,
): Matching {
  const Refusal = isReplica ? FormatError : Error;
  const byName = indexByName(action, definitions);
  const homeless: string[] = [];
  const matching = new Map<SavedTerm, { term: Definition; fields: Map<string, Conversion> }>();
  const renamed = (name: string): string | undefined =>
    Object.hasOwn(rename, name) ? rename[name] : undefined;
  const claims = new Map<Definition | Field, string>();
  const claim = (place: Definition | Field, by: string): void => {
    if (claims.has(place)) {
      throw new Refusal(
        `Cannot ${action}: both ${claims.get(place)} and ${by} would become ${place.name}`,
      );
    }
    claims.set(place, by);
  };
  /** The fields that open only because their saved values happen to fit. */
  const fitting: string[] = [];
  /** Why a field cannot take a saved one's values, if it cannot. */
  const objection = (conversion: Conversion): string | undefined => {
    if (conversion.holdsAll || dropUnknown === true && conversion.goesByName) return undefined;
    if (isReplica || dropUnknown === true || !conversion.holdsSome) {
      return describe(conversion, conversion.goneNames);
    }
    const misfits = conversion.misfitsIn(sheets);
    if (misfits.length > 0) return describe(conversion, misfits);
    if (!conversion.goesByName) fitting.push(conversion.field.path);
    return undefined;
  };
  const used = new Set<SavedTerm>();
  for (const { terms } of sheets) for (const term of terms) used.add(term);
  const savedNames = new Set(schema.map(({ name }) => name));
  for (const saved of schema) {
    const name = renamed(saved.name) ?? saved.name;
    const term = byName.get(name);
    const fields = new Map<string, Conversion>();
    const fits = term !== undefined && term.isRelation === saved.isRelation;
    // A term that is only listed has no data to lose.
    if (!used.has(saved)) {
      if (fits) matching.set(saved, { term, fields });
      continue;
    }
    if (!fits) {
      homeless.push(`the ${saved.isRelation ? "relation" : "component"} ${saved.name}`);
      continue;
    }
    claim(term, saved.name);
    matching.set(saved, { term, fields });
    // A rule may name a field by its term's new name, unless that is also the old name of another.
    const alias = savedNames.has(term.name) || renamed(term.name) !== undefined ? saved : term;
    const inTerm = (path: string): string | undefined =>
      renamed(`${saved.name}.${path}`) ?? renamed(`${alias.name}.${path}`);
    for (const savedField of saved.fields) {
      const { name } = savedField;
      const now = inTerm(name) ?? name;
      const field = allFieldsOf(term).find((field) =>
        field.name === now || now !== name && field.path === now
      );
      if (field === undefined) {
        homeless.push(`${saved.name}.${name}`);
        continue;
      }
      claim(field, `${saved.name}.${name}`);
      // Likewise a rule may name a value by its field's new name.
      const isTaken = saved.fields.some((other) => other.name === field.name);
      const conversion = new Conversion(savedField, field, (old) => {
        const now = inTerm(`${name}.${old}`) ??
          (isTaken ? undefined : inTerm(`${field.name}.${old}`));
        if (now === undefined || field.names?.includes(now) !== false) return now ?? old;
        const names = `one of ${field.names!.map(show).join(", ")}`;
        throw wrongType(action, `${names} as the new name for ${field.path}.${old}`, now);
      });
      const problem = objection(conversion);
      if (problem === undefined) fields.set(name, conversion);
      else homeless.push(problem);
    }
  }
  if (homeless.length === 0 || dropUnknown === true) return matching;
  const alsoLost = fitting.length === 0 ? "" : `, and with it all values of ${fitting.join(", ")}`;
  throw new Refusal(
    `Cannot ${action}: the definitions have no place for ${homeless.join(", ")}; ` +
      "define it as it was saved, say what it is now by { rename }, or pass { dropUnknown: true } to lose it" +
      alsoLost,
  );
}

export function indexByName(action: string, definitions: unknown): Map<string, Definition> {
  if (!Array.isArray(definitions)) {
    throw wrongType(action, "an array of components and relations", definitions);
  }
  const byName = new Map<string, Definition>();
  for (const term of new Set(definitions.map((definition) => termOf(action, definition)))) {
    if (byName.has(term.name)) {
      throw new Error(`Cannot ${action}: two definitions are named ${term.name}`);
    }
    byName.set(term.name, term);
  }
  return byName.has(ChildOf.name) ? byName : byName.set(ChildOf.name, termOf(action, ChildOf));
}

function describe({ saved, field, goesByName }: Conversion, misfits: readonly unknown[]): string {
  const listed = misfits.slice(0, MOST_LISTED).map(show).join(", ");
  if (goesByName && misfits.length > 0) {
    const more = misfits.length > MOST_LISTED ? ` and ${misfits.length - MOST_LISTED} more` : "";
    return `the ${misfits.length === 1 ? "name" : "names"} ${listed}${more} of ${field.path}`;
  }
  const lacksCodec = field.objectType !== undefined && field.objectType.codec === undefined;
  const now = lacksCodec ? "an object with no codec" : field.kind;
  const change = `${field.path} (saved as ${saved.kind}, now ${now})`;
  return misfits.length === 0 ? change : `the field ${change}, which has the value ${listed}`;
}
