// Sends back what it gets, in a mix of every way to pop and push, until the sender closes.
import { RingConsumer, RingProducer } from "../../mod.ts";

addEventListener("message", ({ data: [there, back] }) => {
  const from = new RingConsumer(there), to = new RingProducer(back), some = new Float64Array(5);
  for (let turn = 0; from.wait() === "ok"; turn++) {
    if (turn % 3 === 0) {
      const value = from.pop()!;
      while (!to.push(value)) to.wait();
    } else if (turn % 3 === 1) {
      let rest = some.subarray(0, from.popMany(some));
      while ((rest = rest.subarray(to.pushMany(rest))).length > 0) to.wait();
    } else {
      from.drain((value) => {
        while (!to.stage(value)) to.wait();
      });
      to.commit();
    }
  }
  to.close();
});
postMessage("ready");
