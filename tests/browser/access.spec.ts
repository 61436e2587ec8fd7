// Touch, keyboard, screen sizes, themes and Firefox.

import axe from "axe-core";
import type { FileChooser } from "@playwright/test";
import puppeteer from "puppeteer-core";
import { firefox } from "../../web/browsers.ts";
import { type App, command, example, expect, numbers, test, untilIdle } from "./app.ts";

async function check(app: App, where: string) {
  const faults = await app.page.evaluate(async () => {
    const { violations } = await (window as unknown as { axe: typeof axe }).axe.run({ preload: false });
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    const main = document.querySelector("main") ?? document.body;
    const targets = [...document.querySelectorAll("button, select, summary, .box")].filter((element) => element.checkVisibility());
    const small = targets.filter((element) => Math.min(element.getBoundingClientRect().width, element.getBoundingClientRect().height) < 43.5);
    const wide = main.scrollWidth > main.clientWidth || document.querySelector("header")?.scrollWidth !== innerWidth;
    return [...serious.map(({ id, nodes }) => `${id}: ${nodes[0]?.html ?? ""}`), ...small.map(({ outerHTML }) => `small: ${outerHTML}`), ...(wide ? ["too wide"] : [])];
  });
  expect(faults, where).toEqual([]);
}

for (const [width, height, colorScheme] of [[1280, 800, "light"], [820, 1180, "dark"], [390, 844, "light"]] as const) {
  test.describe(() => {
    test.use({ viewport: { width, height }, colorScheme });

    test(`every screen is accessible at ${String(width)} px, ${colorScheme}`, async ({ app }) => {
      await app.page.evaluate(axe.source);
      await check(app, "first screen");
      for (const name of ["A survey on a drifting floe", "Anisotropy from a core"]) {
        await app.example(name);
        for (const step of await app.page.locator(".steps button").allTextContents()) {
          await app.press(step);
          await check(app, `${name}, ${step}`);
          for (const tab of (await app.page.locator(".tabs button").allTextContents()).slice(1)) {
            await app.page.locator(".tabs").getByRole("button", { name: tab }).click();
            await app.idle();
            await check(app, `${name}, ${tab}`);
          }
        }
      }
      await app.drop(example("ramp"));
      await check(app, "set-up card");
      await app.drop(...["01", "02", "03"].map((number) => `tests/data/reference/field_ice/${number}_em31.csv`));
      await check(app, "campaign");
      for (const opener of ["Share", "Export", ...(width < 1140 ? ["Settings", "Data sets"] : ["Projects", "Help"])]) {
        await app.press(opener);
        await check(app, opener);
        await app.page.keyboard.press("Escape");
      }
    });
  });
}

test.describe(() => {
  test.use({ viewport: { width: 820, height: 1180 }, hasTouch: true, isMobile: true, deviceScaleFactor: 2 });

  test("on a tablet, fingers pinch, pan, open a station, drag a layer and change a setting", async ({ app, context }) => {
    const session = await context.newCDPSession(app.page);
    const swipe = async (...fingers: { x: number; y: number; by: number }[]) => {
      const at = (share: number) => fingers.map(({ x, y, by }, id) => ({ x: x + share * by, y, id }));
      await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: at(0) });
      for (const share of [0.25, 0.5, 0.75, 1]) await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: at(share) });
      await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
      await app.idle();
    };
    const window = async () => numbers((await app.plotted("Section")).filter((row) => row["series"] === "Ice to"), "x");
    await app.page.getByText("Platelet layer", { exact: true }).tap();
    await app.idle();
    const canvas = app.figure("Section").locator("canvas");
    expect(await canvas.evaluate((element: HTMLCanvasElement) => element.width / element.clientWidth)).toBe(2);
    const { x, y } = await app.place(canvas, 0.5, 0.3);
    await swipe({ x: x - 40, y, by: -80 }, { x: x + 40, y, by: 80 });
    const pinched = await window();
    expect(Math.max(...pinched) - Math.min(...pinched)).toBeCloseTo(200, -1);
    await swipe({ x, y, by: -160 });
    // The ice follows the finger. The axes take up to a fifth of the canvas's width.
    const share = (Math.min(...(await window())) - Math.min(...pinched)) / (Math.max(...pinched) - Math.min(...pinched));
    const plotWidth = 160 / share / (await canvas.evaluate((element) => element.clientWidth));
    expect([plotWidth > 0.8, plotWidth < 1], String(plotWidth)).toEqual([true, true]);

    await app.page.touchscreen.tap(x, y);
    await expect(app.field("Station")).toBeVisible();
    await swipe({ ...(await app.grip()), by: -60 });
    await expect(app.page.getByText("Your model has a misfit of")).toBeVisible();
    await app.button("Settings").tap();
    await app.page.getByText("Lateral constraint", { exact: true }).tap();
    await app.idle();
    await expect(app.field("Lateral constraint")).not.toBeChecked();
  });
});

test("the main job works by keyboard alone", async ({ app }) => {
  const { keyboard } = app.page;
  const reach = async (target: ReturnType<App["field"]>) => {
    for (let presses = 0; presses < 150 && !(await target.evaluate((element) => element === document.activeElement)); presses++) await keyboard.press("Tab");
    await expect(target).toBeFocused();
  };
  // Listening turns on the interception of the chooser, and nothing reports when it is on. Keys travel by another
  // channel and can overtake it; the scripts that `reach` runs cannot.
  const chooser = new Promise<FileChooser>((resolve) => app.page.once("filechooser", resolve));
  await reach(app.page.locator(".drop input"));
  await keyboard.press("Enter");
  await (await chooser).setFiles(example("ramp"));
  await expect(app.page.getByRole("heading", { level: 1 })).toHaveText("ramp.csv");
  await app.idle();
  await reach(app.field("Sensor height"));
  await keyboard.type("0.1\n");
  await app.idle();
  await expect(app.field("Sensor height")).toBeFocused();
  await reach(app.figure("Section").locator("canvas"));
  for (const key of ["+", "ArrowRight", "Enter"]) {
    await keyboard.press(key);
    await app.idle();
  }
  await expect(app.field("Station")).toHaveValue("316");
  await reach(app.button("Export"));
  await keyboard.press("Enter");
  await app.idle();
  await reach(app.button("Results (CSV)"));
  expect(await app.download(() => keyboard.press("Enter"))).toBeTruthy();
});

test("the main flow works in Firefox", async ({ site }) => {
  const tally = `505 stations: ${String(command("invert", example("ramp")).filter((row) => row["status"] === "converged").length)} converged`;
  const browser = await puppeteer.launch({ browser: "firefox", executablePath: firefox(), defaultViewport: { width: 1280, height: 800 } });
  try {
    const page = await browser.newPage();
    const shows = (text: string) => page.waitForFunction((wanted) => document.body.innerText.includes(wanted), { timeout: 60_000 }, text);
    await page.goto(site.url);
    await (await page.waitForSelector("input[type=file]"))?.uploadFile(`${process.cwd()}/${example("ramp")}`);
    await shows(tally);
    await page.evaluate(untilIdle);
    const colours = await page.$eval("canvas", (canvas) => new Set(canvas.getContext("2d")?.getImageData(0, 200, canvas.width, 1).data).size);
    expect(colours).toBeGreaterThan(20);
    await shows("Saved on this device");
    await shows("Ready for use offline");
    site.close();
    await page.reload();
    await shows(tally);
  } finally {
    await browser.close();
  }
});
