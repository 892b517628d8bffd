import { ChildOf } from "../../mod.ts";
import { Blade, Hub, Offset, Player, Position, type Ranks } from "./components.ts";
import { fullHealth } from "./loot.ts";
import type { Stage } from "./stage.ts";

export type Upgrade = keyof typeof Ranks.schema;

export const UPGRADES: Readonly<Record<Upgrade, { title: string; text: string }>> = {
  bolts: { title: "Bolts", text: "One more bolt. All hit harder, and pierce deeper." },
  blades: { title: "Blades", text: "One more blade circles you." },
  frost: { title: "Frost", text: "A wider ring of cold hurts and slows the horde." },
  fire: { title: "Fire", text: "Bolts set a wider patch of enemies alight." },
  boots: { title: "Boots", text: "Run faster, and draw gems in from further off." },
  heart: { title: "Heart", text: "Heal fully, gain health, and mend over time." },
};
const TOP_RANK = 10;

/** The experience that leaving a level takes. */
export function xpFor(level: number): number {
  return Math.round(3 + 4 * level + level * level * level / 6);
}

/** The upgrades to choose from just now, if any. */
export function offered({ run, ranks }: Stage): Upgrade[] {
  if (run.offer === 0) return [];
  const open = (Object.keys(UPGRADES) as Upgrade[]).filter((name) => ranks[name] < TOP_RANK);
  for (let roll = run.offer >>> 8; open.length > 3; roll >>>= 8) open.splice(roll % open.length, 1);
  return open;
}

export function upgrade(stage: Stage, name: Upgrade): void {
  const { world, ranks } = stage;
  ranks[name]++;
  if (name === "heart") world.set(stage.player, Player, { hp: fullHealth(stage) });
  if (name !== "blades") return;
  const hub = world.query(Hub).first()!;
  world.link(world.spawn(Blade, Offset, Position.with(stage.here)), ChildOf, hub);
  world.sources(hub, ChildOf).forEach((blade, i, { length }) =>
    world.set(blade, Offset, stage.ray(2.6 + 0.12 * length, 2 * Math.PI * i / length))
  );
}
