import type { Component, OneOfType, Query, Table } from "../../mod.ts";
import { checkOptions, wrongNumber, wrongType } from "../errors/refusal.ts";
import type { ColumnLayerOptions } from "./column_options.ts";
import { type Anchor, Pictures } from "./pictures.ts";
import { Texture } from "pixi.js";

/** What the layer's refusals say that it could not do. */
export const ACTION = "make a ColumnLayer";

/** A number that each entity may have of its own. It is also the name of a vertex attribute. */
export type Attribute =
  | "aX"
  | "aY"
  | "aFromX"
  | "aFromY"
  | "aSize"
  | "aRotation"
  | "aTint"
  | "aAlpha"
  | "aFrame";

/** The field of a component that an option names. */
export interface NamedField {
  readonly component: Component;
  readonly name: string;
  /** How many names it has, if it is a `oneOf`. */
  readonly nameCount: number | undefined;
}

/** A field whose column is an attribute. */
export interface AttributeField extends NamedField {
  readonly attribute: Attribute;
}

/** A layer's options, checked. A size, a rotation, a tint or an alpha holds where no field gives one. */
export interface Look {
  readonly fields: readonly AttributeField[];
  readonly size: number;
  readonly rotation: number;
  readonly tint: number;
  readonly alpha: number;
  readonly pictures: Pictures;
  readonly order: NamedField | undefined;
}

/** The columns of one table, by attribute. Only a tint's and a frame's are not `Float32Array`s. */
export type AttributeColumns = Partial<Record<Attribute, Float32Array>> & {
  aX: Float32Array;
  aY: Float32Array;
};

const OPTIONS = [
  "position",
  "previous",
  "anchor",
  "size",
  "rotation",
  "tint",
  "alpha",
  "texture",
  "textures",
  "frame",
  "order",
];
const INTEGERS = ["i8", "u8", "i16", "u16", "i32", "u32", "oneOf"];
const NUMBERS = ["f32", "f64", ...INTEGERS];

export function lookOf(options: ColumnLayerOptions): Look {
  checkOptions(ACTION, options, OPTIONS);
  const { position, previous, size = 1, rotation = 0, tint = 0xffffff, alpha = 1 } = options;
  const { anchor = { x: 0.5, y: 0.5 }, frame, order } = options;
  const fields = [fieldOf("aX", [position, "x"]), fieldOf("aY", [position, "y"])];
  if (previous !== undefined) {
    fields.push(fieldOf("aFromX", [previous, "x"]), fieldOf("aFromY", [previous, "y"]));
  }
  if (typeof size !== "number") fields.push(fieldOf("aSize", size));
  else if (!(size >= 0 && size < Infinity)) throw wrongNumber(ACTION, "a size of 0 or more", size);
  if (typeof rotation !== "number") fields.push(fieldOf("aRotation", rotation));
  else if (!Number.isFinite(rotation)) throw wrongNumber(ACTION, "a finite rotation", rotation);
  if (typeof tint !== "number") fields.push(fieldOf("aTint", tint, ["u32"]));
  else if ((tint & 0xffffff) !== tint) throw wrongNumber(ACTION, "0xRRGGBB as tint", tint);
  if (typeof alpha !== "number") fields.push(fieldOf("aAlpha", alpha));
  else checkShare("alpha", alpha);
  checkAnchor(anchor);
  if (frame !== undefined) fields.push(fieldOf("aFrame", frame, INTEGERS));
  const keepsWidths = options.textures !== undefined && options.size === undefined;
  return {
    fields,
    size: typeof size === "number" ? size : 1,
    rotation: typeof rotation === "number" ? rotation : 0,
    tint: typeof tint === "number" ? tint : 0xffffff,
    alpha: typeof alpha === "number" ? alpha : 1,
    pictures: new Pictures(texturesOf(options), keepsWidths, anchor),
    order: order === undefined ? undefined : namedFieldOf(order, NUMBERS),
  };
}

/** Calls `visit` with the columns of each table that has rows. */
export function forEachColumns(
  query: Query,
  look: Look,
  visit: (columns: AttributeColumns) => void,
): void {
  query.forEachTable((table) => {
    const columns: Record<string, unknown> = {};
    for (const field of look.fields) columns[field.attribute] = columnOf(table, field);
    visit(columns as AttributeColumns);
  });
}

/** A table's column. In that of a `oneOf`, an index past the names counts as the first. */
export function columnOf(
  table: Table,
  { component, name, nameCount }: NamedField,
): ArrayLike<number> {
  const column = table.get(component)[name] as unknown as Uint8Array;
  if (nameCount === undefined) return column;
  for (let row = 0; row < column.length; row++) {
    if (column[row] >= nameCount) return column.map((index) => index < nameCount ? index : 0);
  }
  return column;
}

function checkShare(name: string, share: unknown): void {
  if (typeof share === "number" && share >= 0 && share <= 1) return;
  throw wrongNumber(ACTION, `a number from 0 to 1 as ${name}`, share);
}

function checkAnchor(anchor: Anchor): void {
  if (typeof anchor !== "object" || anchor === null || Array.isArray(anchor)) {
    throw wrongType(ACTION, "an object with x and y as anchor", anchor);
  }
  checkShare("anchor.x", anchor.x);
  checkShare("anchor.y", anchor.y);
}

function fieldOf(
  attribute: Attribute,
  given: unknown,
  types: readonly string[] = ["f32"],
): AttributeField {
  return { attribute, ...namedFieldOf(given, types) };
}

function namedFieldOf(given: unknown, types: readonly string[]): NamedField {
  if (!Array.isArray(given)) {
    throw wrongType(ACTION, 'a component and its field, as in [Look, "size"]', given);
  }
  const [component, name = ""] = given;
  if (component?.schema === undefined) throw wrongType(ACTION, "a component", component ?? given);
  if (component.schema[name] === undefined) {
    throw new TypeError(
      `Cannot ${ACTION}: ${component.name} has no field ${name}, which has to be ${
        types.join(" or ")
      }`,
    );
  }
  const nameCount = (component.schema[name] as Partial<OneOfType>).names?.length;
  if (!types.includes(nameCount === undefined ? component.schema[name] : "oneOf")) {
    throw new TypeError(
      `Cannot ${ACTION}: ${component.name}.${name} has to be a field of ${types.join(" or ")}`,
    );
  }
  return { component, name, nameCount };
}

/** The pictures that the options give, which are none for discs. */
function texturesOf({ texture, textures, frame }: ColumnLayerOptions): readonly Texture[] {
  if (texture !== undefined && textures !== undefined) {
    throw new TypeError(`Cannot ${ACTION}: give texture or textures, not both`);
  }
  if ((textures === undefined) !== (frame === undefined)) {
    throw new TypeError(`Cannot ${ACTION}: textures and frame go together, and one is missing`);
  }
  if (textures !== undefined && !(Array.isArray(textures) && textures.length > 0)) {
    throw wrongType(ACTION, "an array of one or more textures", textures);
  }
  const all: readonly Texture[] = textures ?? (texture === undefined ? [] : [texture]);
  for (const [index, each] of all.entries()) {
    if (!(each instanceof Texture)) throw wrongType(ACTION, "a Texture", each);
    if (each.destroyed) throw new TypeError(`Cannot ${ACTION}: a texture has been destroyed`);
    if (each.source !== all[0].source) {
      throw new TypeError(
        `Cannot ${ACTION}: textures have to be from one atlas, but textures[${index}] has ` +
          "another source than textures[0]",
      );
    }
  }
  return all;
}
