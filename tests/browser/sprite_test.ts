import { assert, assertEquals } from "@std/assert";
import config from "../../deno.json" with { type: "json" };
import { withScene } from "./browser.ts";

const OLDEST = "npm:pixi.js@8.7.0";
const INTEGERS = "i8 or u8 or i16 or u16 or i32 or u32 or oneOf";
const SHARE = "expected a number from 0 to 1 as";
const ANCHOR = "TypeError: expected an object with x and y as anchor, got";
const TOGETHER = "TypeError: textures and frame go together, and one is missing";

for (const pixi of [OLDEST, config.imports["pixi.js"]]) {
  Deno.test(`the layers on ${pixi}`, async (t) => {
    await withScene("tests/browser/sprite_scene.ts", async (page) => {
      assertEquals(`npm:pixi.js@${await page.evaluate("scene.version")}`, pixi);
      const names = await page.evaluate<Record<string, string[]>>("scene.names");
      for (const [kind, cases] of Object.entries(names)) {
        for (const name of cases) {
          await t.step(`${kind} give the pixels and bounds of Sprites: ${name}`, async () => {
            const seen = await page.evaluate<Record<string, number>>(
              `scene.compare("${kind}", "${name}")`,
            );
            // A rasterizer rounds a Sprite's corners, which moves a few pixels of a slanted edge.
            const alike = seen.lit >= 40 && seen.wrong <= seen.lit / 100;
            assert(alike && seen.off < 0.01 && seen.error === 0, JSON.stringify(seen));
          });
        }
      }
      await t.step("a disc stretches, may be any size, and is never under a pixel", async () => {
        const seen = await page.evaluate("scene.discs()");
        assertEquals(seen, { stretched: [56, 18], huge: 240 * 160, tiny: 1 });
      });
      await t.step("a disc turns round its anchor", async () => {
        const seen = await page.evaluate("scene.anchoredDisc()");
        assertEquals(seen, { lit: [61, 41, 79, 59], bounds: [60, 40, 80, 60] });
      });
      await t.step("what is new while the context is lost is drawn once it is back", async () => {
        assertEquals(await page.evaluate("scene.losses()"), [
          [15, 15, 25, 25],
          [15, 15, 55, 25],
          [15, 0, 240, 160],
          [70, 10, 90, 30],
          [70, 0, 90, 20],
        ]);
      });
      await t.step("a context may come back with smaller points", async () => {
        const seen = await page.evaluate("scene.anotherGpu()");
        assertEquals(seen, { shapes: ["point", "quad"], lit: [30, 30, 70, 70] });
      });
      await t.step("an EntityLayer updates once a frame, and not while hidden", async () => {
        const seen = await page.evaluate("scene.hiding()");
        assertEquals(seen, [[3, 3], [0, 3], [0, 2], [0, 2], [2, 2], [2, 2]]);
      });
      await t.step(
        "asking for a width makes no object, and a root is drawn though unrenderable",
        async () => {
          assertEquals(await page.evaluate("scene.asking()"), [0, 3]);
        },
      );
      await t.step(
        "an empty ColumnLayer has no bounds, and draws over its first children",
        async () => {
          assertEquals(await page.evaluate("scene.background()"), {
            left: 100,
            onTop: 255,
            far: 255,
          });
        },
      );
      await t.step("a ColumnLayer refuses what it cannot draw", async () => {
        assert(/textures need WebGL 2/.test(await page.evaluate("scene.inWebGL1()")));
        const messages = await page.evaluate<string[]>("scene.refusals()");
        assert(/sparse component.*EntityLayer/.test(messages.pop()!));
        assert(/Previous/.test(messages.splice(-3, 1)[0]));
        assert(/Previous/.test(messages.splice(12, 1)[0]));
        assertEquals(messages, [
          "TypeError: textures have to be from one atlas, but textures[2] has another source than textures[0]",
          `TypeError: Look.angle has to be a field of ${INTEGERS}`,
          `TypeError: Look.on has to be a field of ${INTEGERS}`,
          TOGETHER,
          TOGETHER,
          "TypeError: expected an array of one or more textures, got an array",
          'TypeError: expected a Texture, got "hero.png"',
          "TypeError: give texture or textures, not both",
          "TypeError: a texture has been destroyed",
          "TypeError: Look.wide has to be a field of f32",
          "RangeError: expected a finite rotation, got NaN",
          "TypeError: Look has no field x, which has to be f32",
          `${ANCHOR} 0.5`,
          `${ANCHOR} an array`,
          `${ANCHOR} null`,
          `TypeError: ${SHARE} anchor.y, got undefined`,
          `RangeError: ${SHARE} anchor.x, got 16`,
          `RangeError: ${SHARE} anchor.y, got NaN`,
          `RangeError: ${SHARE} alpha, got 255`,
          `RangeError: ${SHARE} alpha, got -0.1`,
          `RangeError: ${SHARE} alpha, got NaN`,
          "TypeError: Look.u8 has to be a field of f32",
          `TypeError: Look.on has to be a field of f32 or f64 or ${INTEGERS}`,
          `TypeError: Look has no field depth, which has to be f32 or f64 or ${INTEGERS}`,
          'TypeError: expected a component and its field, as in [Look, "size"], got a function',
          "RangeError: Cannot set between: expected a finite number, got NaN",
          "1",
        ]);
      });
    }, { "pixi.js": pixi });
  });
}
