import { prefab } from "../../mod.ts";
import { isOpen } from "./arena.ts";
import { Brute, Enemy, Look, Position, Velocity } from "./components.ts";
import { LAST_STEP, type Stage } from "./stage.ts";

/** Each kind's share of the horde, from some way through the run. The rest are drones. */
const KINDS = [
  { from: 0.3, share: 0.002, enemy: { hp: 400, speed: 2.6, size: 2.6, tint: 0xfacc15, worth: 25 } },
  { from: 0.2, share: 0.04, enemy: { hp: 45, speed: 1.9, size: 1.5, tint: 0xf43f5e, worth: 4 } },
  { from: 0.08, share: 0.16, enemy: { hp: 5, speed: 4, size: 0.75, tint: 0xf472b6, worth: 1 } },
  { from: 0, share: 1, enemy: { hp: 9, speed: 2.3, size: 0.95, tint: 0x8b6cf6, worth: 1 } },
].map(({ enemy, ...kind }) => ({
  ...kind,
  hp: enemy.hp,
  parts: prefab(Velocity, Look, Enemy.with(enemy), ...enemy.size > 1 ? [Brute] : []),
}));

/** Tops the horde up, from 40 at the start to 30,000 at the end. */
export function reinforce(stage: Stage): void {
  const progress = stage.run.steps / LAST_STEP, { here } = stage;
  const wanted = 40 + 900 * progress + 29_060 * progress * progress * progress;
  const missing = Math.ceil((wanted - stage.enemies.size) / 90);
  for (let i = 0; i < missing; i++) {
    const away = stage.ray(18 + (8 + 70 * progress) * stage.random() + 14 * progress);
    const x = Math.fround(here.x + away.x), y = Math.fround(here.y + away.y), roll = stage.random();
    const kind = KINDS.find(({ from, share }) => progress >= from && roll < share)!;
    const toughened = Enemy.with({ hp: kind.hp * (1 + 1.6 * progress) });
    if (isOpen(x, y)) stage.world.spawn(kind.parts, toughened, Position.with({ x, y }));
  }
}
