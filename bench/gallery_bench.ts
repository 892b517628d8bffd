// The programs of examples/gallery, as first written, each against the plain loop that it replaces.
import { useEveryType } from "./registry/denizen.ts";
import { bullets } from "./gallery/bullets.ts";
import { cloth } from "./gallery/cloth.ts";
import { life } from "./gallery/life.ts";
import { mobs } from "./gallery/mobs.ts";
import { rays } from "./gallery/rays.ts";
import { wolves } from "./gallery/wolves.ts";
import { race } from "./race.ts";

useEveryType();
await race("cloth of 200 × 200", cloth(200));
await race("20,000 mobs", mobs(20_000));
await race("200,000 bullets", bullets(200_000, 200));
await race("10,000 wolves and 50,000 sheep", wolves(50_000, 10_000));
await race("life of 50,000", life(50_000));
await race("20,000 mobs cast a ray", rays(20_000));
