import type { Renderer, WebGLRenderer } from "pixi.js";

/** The widest point of each context, kept because asking may wait for the GPU. */
const widestPoints = new WeakMap<object, number>();

/**
 * Whether a renderer's WebGL context is lost. Nothing new may be drawn then: Pixi would take the shader
 * that fails to compile for one with no uniforms, and go on doing so once the context is back.
 */
export function isLost(renderer: Renderer | undefined): boolean {
  return (renderer as WebGLRenderer | undefined)?.gl?.isContextLost() ?? false;
}

/** The side of the widest point that a context draws, in pixels. */
export function widestPointOf(gl: WebGLRenderer["gl"]): number {
  const known = widestPoints.get(gl);
  if (known !== undefined) return known;
  // A context that has been lost just now answers `null`.
  const widest = gl.getParameter(gl.ALIASED_POINT_SIZE_RANGE)?.[1] ?? 1;
  widestPoints.set(gl, widest);
  // It may come back on another GPU.
  gl.canvas.addEventListener("webglcontextlost", () => widestPoints.delete(gl), { once: true });
  return widest;
}
