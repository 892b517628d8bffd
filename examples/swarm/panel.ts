import { type Entity, NO_ENTITY } from "../../mod.ts";
import { element, show } from "../page/page.ts";
import type { GridOverlay } from "./grid_overlay.ts";
import { Spark } from "./rules.ts";
import type { Swarm } from "./swarm.ts";

/** A handle is `generation * SLOTS + slot`. Games have no need to take one apart; this shows it. */
const SLOTS = 2 ** 24;

export function showCounts(swarm: Swarm): void {
  show("entities", swarm.world.size);
  show("collisions", swarm.collisions);
  show("respawned", swarm.respawned);
  show("walls", swarm.walls.size);
}

export function showOverlay(overlay: GridOverlay | undefined): void {
  element("legend").hidden = overlay === undefined;
  if (overlay === undefined) return;
  show("square", overlay.span === 1 ? "one cell" : `${overlay.span} × ${overlay.span} cells`);
  show("fullest", overlay.fullest);
}

export function showFollowed({ world, all }: Swarm, followed: Entity): void {
  if (followed === NO_ENTITY) return;
  const slot = followed % SLOTS, spark = world.tryGet(followed, Spark);
  element<HTMLButtonElement>("despawn").disabled = spark === undefined;
  show("handle", String(followed));
  show("slot", `${slot}, ${Math.floor(followed / SLOTS)}`);
  if (spark !== undefined) {
    all.forEachTable((table) => show("row", table.entities.indexOf(followed)));
    show("state", `alive for ${Math.max(spark.life, 0).toFixed(1)} s more`, "good");
    show("story", "Its row changes as the table is reordered. Its handle does not.");
    return;
  }
  show("row", "none");
  show("state", "dead", "bad");
  show("story", "Its slot is vacant.");
  all.forEachTable((table) => {
    const heir = table.entities.find((entity) => entity % SLOTS === slot);
    if (heir) show("story", `Its slot now belongs to ${heir}, yet the old handle stays dead.`);
  });
}
