import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { withScene } from "./browser.ts";

Deno.test("the inspector", async (t) => {
  await withScene("tests/browser/inspector_scene.ts", async (page) => {
    page.setDefaultTimeout(20_000);
    /** Evaluates an expression among the scene's exports, and then refreshes the panel. */
    const run = <T>(code = "0") =>
      page.evaluate<T>(`with (scene) { const result = (${code}); refresh(); result }`);
    const [list, details] = [0, 1].map((i) => page.locator("details").nth(i));
    const field = (name: string) => details.locator("label", { hasText: name }).locator("input");
    const press = (name: string, within = list) =>
      within.getByRole("button", { name, exact: true }).first().click();
    const search = async (
      text: string,
    ) => (await list.locator("input").fill(text), list.innerText());
    const enter = async (name: string, text: string, key = "Enter") => {
      await field(name).fill(text);
      await field(name).press(key);
    };
    const markup = await run<string>("MARKUP");

    await t.step("shows names and values as text", async () => {
      await press("1");
      assertStringIncludes(await search(`"${markup}"`), "1–1 of 1");
      assertStringIncludes(await search("<b>x</b>"), "<b>x</b> is none of");
      assertStringIncludes(await details.innerText(), markup);
      assertEquals(await field("text").inputValue(), markup);
      assertEquals(await page.locator("img, b").count(), 0);
    });

    await t.step("lists each entity with its slot, generation and components", async () => {
      await run("world.despawn(world.spawn()), globalThis.heir = world.spawn(Health)");
      assertStringIncludes(await search("Health"), "16777219 slot 3, generation 1: Health");
      await run("world.add(heir, Burning)");
      assertStringIncludes(await list.innerText(), "generation 1: Health, Burning");
      await run("world.despawn(heir)");
    });

    await t.step("shows live values, and stores what is entered by set()", async () => {
      await run("world.field(Health, 'hp').set(hero, 12)");
      assertEquals([await field("hp").inputValue(), await field("speed").inputValue()], [
        "12",
        "0.1",
      ]);
      await enter("speed", "2.5");
      await field("brave").check();
      assertEquals(await run("world.get(hero, Health)"), { hp: 12, speed: 2.5, brave: true });
      assertEquals(await run("[counts.sets, counts.keys]"), [2, 0]);
    });

    await t.step("refuses a bad value in place, until Escape", async () => {
      for (const bad of ["", "many", "1.5", "300", "-1"]) {
        await enter("hp", bad);
        assertEquals(await run("world.get(hero, Health).hp"), 12);
        assertEquals([
          await field("hp").inputValue(),
          await field("hp").getAttribute("aria-invalid"),
        ], [bad, "true"]);
      }
      assertStringIncludes(await details.innerText(), "Health.hp");
      await field("hp").press("Escape");
      assertEquals(
        [await field("hp").inputValue(), await field("hp").getAttribute("aria-invalid")],
        ["12", "false"],
      );
    });

    await t.step(
      "stores nothing without Enter, and keeps an edit while a status comes",
      async () => {
        for (const key of ["Escape", "Tab"]) {
          await enter("hp", "77", key);
          await field("hp").blur();
          assertEquals(await run("world.get(hero, Health).hp"), 12);
        }
        await field("hp").fill("4");
        await run("world.add(hero, Burning)");
        await run("world.remove(hero, Burning)");
        await page.keyboard.type("2\n");
        assertEquals(await run("world.get(hero, Health).hp"), 42);
      },
    );

    await t.step("follows links both ways, and edits their values", async () => {
      await press("2", details);
      assertStringIncludes(await details.innerText(), "Secret, which the inspector was not given");
      await enter("gold", "8");
      assertEquals(await run("world.getLink(pet, Owes, hero)"), { gold: 8 });
      await press("1", details);
      assertStringIncludes(await details.innerText(), "Target of Owes from");
    });

    await t.step("searches by sparse components and relations, and tells of a death", async () => {
      for (const text of ["Health !Burning", "!ChildOf", "Burning", "Health, Burning"]) {
        assertStringIncludes(await search(text), "1–1 of 1");
      }
      await press("2");
      await field("hp").fill("3");
      await run("world.despawn(pet)");
      assertStringIncludes(await list.innerText(), "No match");
      assertEquals((await details.innerText()).replace(/\s+/g, " ").trim(), "Entity 2 is dead.");
    });

    await t.step("shows a resource live, and checks what is entered for it", async () => {
      const coins = page.getByLabel("coins");
      await run("world.resource(Purse).coins = 3");
      assertEquals(await coins.inputValue(), "3");
      for (const text of ["40", "300"]) {
        await coins.fill(text);
        await coins.press("Enter");
        assertEquals(await run("world.resource(Purse).coins"), 40);
      }
      assertEquals(await coins.getAttribute("aria-invalid"), "true");
    });

    await t.step("offers the names of a oneOf, and stores the one that is picked", async () => {
      const metal = page.getByLabel("metal"), keys = await run("counts.keys");
      await run("world.resource(Purse).metal = MARKUP");
      assertEquals(await metal.inputValue(), markup);
      await metal.press("ArrowUp");
      assertEquals(await run("[world.resource(Purse).metal, counts.keys]"), [" gold ", keys]);
    });

    await t.step("pauses and steps the schedule", async () => {
      await press("Step", page.locator("aside"));
      assertEquals(await run("[schedule.paused, counts.steps]"), [true, 1]);
      await press("Pause", page.locator("aside"));
      assertEquals(await run("schedule.paused"), false);
    });

    await t.step(
      "brings the details into sight when an entity is clicked, on any screen",
      async () => {
        await run("world.spawnMany(40, Health, Odd, Burning)");
        await search("Burning");
        for (const [width, height] of [[1280, 720], [800, 480], [360, 640], [750, 340]]) {
          await page.setViewportSize({ width, height });
          for (const row of [0, 19]) {
            // Details that are folded away open too.
            if (row === 19) await details.locator("summary").click();
            const chosen = list.locator("button[aria-pressed]").nth(row);
            await chosen.click();
            assertStringIncludes(await details.innerText(), `${await chosen.innerText()} is alive`);
            const panel = (await page.locator("aside").boundingBox())!;
            const wanted = [details.locator("p"), field("left"), field("text")];
            for (const part of height === 720 ? [...wanted, chosen] : wanted) {
              const box = (await part.boundingBox())!;
              const shows = box.y >= panel.y && box.y + box.height <= panel.y + panel.height;
              assert(shows && panel.y + panel.height <= height, `${part} at ${width} × ${height}`);
            }
          }
        }
        await run("world.query(Burning).despawnAll()");
      },
    );

    await t.step("stays small, and lists few links, with a million children", async () => {
      await run(
        "world.spawnMany(1e6, Health).forEach((child) => world.link(child, ChildOf, hero))",
      );
      assertStringIncludes(await search("Health !Burning"), "1–20 of 1,000,001");
      await press("Next");
      assertStringIncludes(await list.innerText(), "21–40 of 1,000,001");
      await search("!ChildOf");
      await press("1");
      assertStringIncludes(await details.innerText(), "and 999,980 more");
      assert(await page.locator("aside *").count() < 200);
      await run("world.despawn(world.query(ChildOf).first())");
      const listed = await run<number>("counts.listed = 0, refresh(100), counts.listed");
      assert(listed <= 3e6, `${listed} links in 100 refreshes`);
      assertStringIncludes(await details.innerText(), "and 999,979 more");
    });

    await t.step("leaves nothing behind", async () => {
      assertEquals(
        await run("unmount(), unmount(), [timers.size, document.body.children.length]"),
        [0, 0],
      );
    });
  });
});
