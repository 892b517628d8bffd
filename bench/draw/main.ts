/** Races the Pixi layers in Chromium. As a program it prints the times and ratios. */
import { join } from "node:path";
import { launch } from "../../scripts/chromium.ts";
import { bundle } from "../../scripts/deno.ts";
import { ISOLATION, serve } from "../../scripts/serve.ts";
import { inTempFolder } from "../../scripts/temp_folder.ts";
import { results } from "../report/tables.ts";
import type { Timing } from "../report/timer.ts";

export function raceDrawing(): Promise<Timing[]> {
  return inTempFolder(async (folder) => {
    await bundle("bench/draw/page.ts", join(folder, "page.js"));
    await Deno.writeTextFile(join(folder, "index.html"), "");
    await using server = serve(folder, 0, ISOLATION);
    await using browser = await launch();
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.addr.port}/`);
    return await page.evaluate<Timing[]>('import("./page.js").then((page) => page.timeDrawing())');
  });
}

if (import.meta.main) console.log(results(await raceDrawing()));
