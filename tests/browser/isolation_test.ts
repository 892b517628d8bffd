import { assertEquals, assertStringIncludes } from "@std/assert";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { launch } from "../../scripts/chromium.ts";
import { bundle } from "../../scripts/deno.ts";
import { ISOLATION } from "../../scripts/serve.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";

const WORKLET = `import { RingConsumer } from "./denizen.js";
registerProcessor("reader", class extends AudioWorkletProcessor {
  constructor({ processorOptions: buffer }) {
    super();
    try {
      const ring = new RingConsumer(buffer), wait = () => ring.wait({ timeout: 0 });
      this.port.postMessage([wait(), ring.pop(), wait()]);
    } catch (error) {
      this.port.postMessage(String(error));
    }
  }
  process() { return false; }
});`;

/** Opens an isolated page on loopback under a host name. Only `bare.js` lacks the headers. */
async function visit(host: string, use: (page: Page) => Promise<void>) {
  await inTempFolder(async (folder) => {
    await bundle("mod.ts", join(folder, "denizen.js"));
    const scripts: Record<string, string> = {
      "/denizen.js": await Deno.readTextFile(join(folder, "denizen.js")),
      "/worklet.js": WORKLET,
      "/bare.js": 'import { servePasses } from "./denizen.js"; servePasses({ idle() {} });',
    };
    await using server = Deno.serve(
      { hostname: "127.0.0.1", port: 0, onListen() {} },
      (request) => {
        const path = new URL(request.url).pathname;
        const type = path in scripts ? "text/javascript" : "text/html";
        return new Response(scripts[path] ?? '<link rel="icon" href="data:,">', {
          headers: { ...path === "/bare.js" ? {} : ISOLATION, "content-type": type },
        });
      },
    );
    await using browser = await launch(
      "--host-resolver-rules=MAP game.test 127.0.0.1",
      "--no-proxy-server",
    );
    const page = await browser.newPage();
    await page.goto(`http://${host}:${server.addr.port}/`);
    await use(page);
  });
}

Deno.test("with both headers over plain HTTP, the error names HTTPS", async () => {
  await visit("game.test", async (page) => {
    const message = await page.evaluate<string>(
      'import("./denizen.js").then(({ Registry }) => new Registry({ shared: true })).catch(String)',
    );
    assertStringIncludes(message, "over HTTPS or from localhost, which this one is not");
  });
});

Deno.test("a worker's script without the headers is named as the cause", async () => {
  await visit("127.0.0.1", async (page) => {
    const message = await page.evaluate<string>(`import("./denizen.js").then((denizen) =>
      new denizen.WorkerPool("bare.js", { size: 1 })
        .run(new denizen.Registry({ shared: true }).query(), "idle").catch(String))`);
    assertStringIncludes(message, "Error: The worker bare.js failed");
    assertStringIncludes(message, 'served with the page\'s "Cross-Origin-Embedder-Policy" header');
  });
});

Deno.test("wait({ timeout: 0 }) works in an AudioWorklet", async () => {
  await visit("127.0.0.1", async (page) => {
    const results = await page.evaluate(`import("./denizen.js").then(async (denizen) => {
      const buffer = denizen.createRing("f32", 8), audio = new OfflineAudioContext(1, 128, 44100);
      new denizen.RingProducer(buffer).push(0.5);
      await audio.audioWorklet.addModule("worklet.js");
      const { port } = new AudioWorkletNode(audio, "reader", { processorOptions: buffer });
      return new Promise((resolve) => port.onmessage = ({ data }) => resolve(data));
    })`);
    assertEquals(results, ["ok", 0.5, "timed-out"]);
  });
});
