// Snapshots, rollback, deltas and replicas.
import { race } from "./race.ts";
import { useEveryType } from "./registry/denizen.ts";
import { noticing, rollback, smallDelta } from "./saves/rollback.ts";
import { blob, text, textDelta } from "./saves/text.ts";
import { bitecsTick, denizenTick } from "./saves/tick.ts";
import { roundTrip, saving } from "./saves/whole.ts";

useEveryType();
await race("snapshot and restore 100,000", roundTrip(100_000));
await race("snapshot 100,000", saving(100_000));
await race("a restore and eight snapshots of 10,000", rollback(10_000));
await race("checksum of a battle of 24,000", noticing(24_000));
await race("a delta with one spawn among 100,000", smallDelta(100_000));
await race("save and open 10,000 rows of text", text());
await race("save and open a blob of 4,000,000 bytes", blob());
await race("a one-field delta of 10,000 rows of text", textDelta());
await race("a server's tick for 10,000 visible", { denizen: denizenTick, bitecs: bitecsTick });
