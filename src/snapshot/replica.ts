import { Mirror, type Registry } from "../registry/state/state.ts";
import type { Entity } from "../schema/entity.ts";
import { type Term, termOf } from "../schema/relation.ts";
import { decodeSnapshot } from "./snapshot_bytes.ts";
import { makePlan } from "./make_plan.ts";
import { checkLoadOptions, indexByName, type LoadOptions, match } from "./matching.ts";

/**
 * Keeps copies of another registry's entities, under handles of its own, beside a world's other
 * entities. Components that are not among its definitions are left alone, also on the copies.
 *
 * @example
 * ```ts
 * import { component, Registry, Replica, snapshot } from "@denizen/denizen";
 *
 * const Position = component("Position", { x: "f32" });
 * const server = new Registry(), client = new Registry(), replica = new Replica(client, [Position]);
 * const hero = server.spawn(Position.with({ x: 3 }));
 * replica.apply(snapshot(server, { only: [Position] }));
 * client.get(replica.local(hero), Position); // { x: 3 }
 * ```
 */
export class Replica {
  readonly #mirror: Mirror;
  readonly #definitions: readonly Term[];
  readonly #options: LoadOptions;

  /** A replica with no copies yet, of the components, relations and resources given. */
  constructor(world: Registry, definitions: readonly Term[], options: LoadOptions = {}) {
    const action = "create a Replica";
    checkLoadOptions(action, options);
    indexByName(action, definitions);
    this.#definitions = [...definitions];
    this.#options = { ...options };
    this.#mirror = new Mirror(world, action, definitions.map((term) => termOf(action, term)));
  }

  /**
   * Makes the copies equal to a snapshot, whole or partial: it spawns, changes and despawns them, and
   * hooks fire for what differs. Bad bytes throw a `FormatError` before anything changes.
   */
  apply(bytes: Uint8Array | ArrayBuffer): void {
    const action = "apply a snapshot";
    this.#mirror.follow(action, (survivors) => {
      const save = decodeSnapshot(bytes);
      return makePlan(
        save,
        match(action, save, this.#definitions, this.#options, true),
        survivors,
      );
    });
  }

  /** The copy of an entity of the last snapshot, or else `NO_ENTITY`. */
  local(handle: Entity): Entity {
    return this.#mirror.copyOf(handle);
  }
}
