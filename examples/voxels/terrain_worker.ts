// Takes the places of columns from one ring, and sends the columns back through another.
import { RingConsumer, RingProducer } from "../../mod.ts";
import { generateColumn, RECORD_LENGTH } from "./terrain.ts";

addEventListener("message", ({ data }: MessageEvent<SharedArrayBuffer[]>) => {
  const requests = new RingConsumer(data[0]), columns = new RingProducer(data[1]);
  const place = new Int32Array(2), record = new Int32Array(RECORD_LENGTH);
  while (requests.wait({ count: 2 }) === "ok" && columns.wait({ count: RECORD_LENGTH }) === "ok") {
    requests.popRecord(place);
    columns.pushRecord(generateColumn(place[0], place[1], record));
  }
});
