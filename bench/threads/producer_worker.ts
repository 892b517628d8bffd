// Sends the numbers from 0 up whenever it is asked to, by the means that it was set up with.
import { RingBuffer } from "ringbuf.js";
import { RingProducer } from "../../mod.ts";

export interface Setup {
  readonly means: "denizen" | "ringbuf.js" | "postMessage";
  readonly buffer?: SharedArrayBuffer;
  readonly block: number;
  readonly total: number;
}

function sender({ means, buffer, block, total }: Setup): () => void {
  const items = new Int32Array(block);
  if (means === "postMessage") {
    return () => {
      for (let i = 0; i < total; i++) postMessage(i);
    };
  }
  if (means === "ringbuf.js") {
    const ring = new RingBuffer(buffer!, Int32Array);
    return () => {
      for (let i = 0; i < total; i += block) {
        items[0] = i;
        while (ring.push(items) === 0);
      }
    };
  }
  const ring = new RingProducer(buffer!);
  return () => {
    if (block === 1) { for (let i = 0; i < total; i++) while (!ring.push(i)); }
    else {
      for (let i = 0; i < total; i += block) {
        items[0] = i;
        while (ring.pushMany(items) === 0);
      }
    }
  };
}

let send: (() => void) | undefined;
addEventListener("message", ({ data }) => {
  if (send === undefined) send = sender(data);
  else send();
});
postMessage("ready");
