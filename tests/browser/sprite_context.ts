// Runs in the page.

import type { Application, WebGLRenderer } from "pixi.js";

/** Takes an application's WebGL context away for the time of `work`, and waits until it is back. */
export async function whileLost(app: Application, work: () => void): Promise<void> {
  const extension = (app.renderer as WebGLRenderer).gl.getExtension("WEBGL_lose_context")!;
  // A context cannot be restored from inside the event that tells of its loss, hence the timer.
  const after = (event: string) =>
    new Promise((resolve) => {
      app.canvas.addEventListener(event, () => setTimeout(resolve), { once: true });
    });
  extension.loseContext();
  await after("webglcontextlost");
  work();
  extension.restoreContext();
  await after("webglcontextrestored");
}
