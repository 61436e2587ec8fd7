// The figures: the section's switches, the examples' cards, and files for print.

import { readFileSync } from "node:fs";
import { example, expect, test } from "./app.ts";

test("every example's card shows a picture", async ({ app }) => {
  const pictures = app.page.locator(".card img");
  await expect(pictures).toHaveCount(await app.page.locator("button.card").count());
  const widths = await pictures.evaluateAll((all: HTMLImageElement[]) => Promise.all(all.map(async (image) => image.decode().then(() => image.naturalWidth))));
  expect(new Set(widths)).toEqual(new Set([300]));
});

test("the section's colouring is a switch away, keeps the focus, and is there after a reload", async ({ app }) => {
  await app.example("Platelet layer");
  const scales = async () => [...new Set((await app.plotted("Section")).map((row) => row["y is"]))];
  expect(await scales()).toEqual(["Depth (m)"]);
  await app.press("Show porosity");
  await expect(app.button("Show porosity")).toBeFocused();
  await app.saved();
  await app.reload();
  await expect(app.button("Show porosity")).toHaveAttribute("aria-pressed", "true");
  expect(await scales()).toEqual(["Depth (m)", "Ice (%)", "Platelets (%)"]);
});

test("the whole section with its axis fits a laptop's window", async ({ app }) => {
  await app.page.setViewportSize({ width: 1280, height: 800 });
  await app.example("A survey on a drifting floe");
  await expect(app.figure("Section").locator("canvas")).toBeInViewport({ ratio: 1 });
});

test("a figure is saved at the chosen width, with the settings in its caption", async ({ app }) => {
  await app.drop(example("ramp"));
  await app.type("Sensor height", "0.05");
  await app.figure("Section").getByRole("button", { name: /^Save this figure/ }).click();
  const saved = async (kind: string) => readFileSync(await app.download(() => app.button(`Save as ${kind}`).click()));
  const words = async () => (await saved("SVG")).toString().replace(/<[^>]*>/g, "").replace(/\s+/g, " ");
  expect(await words()).toContain("0.05 m above the surface");

  await app.press("Single column");
  expect((await saved("SVG")).toString()).toContain('width="85mm"');
  const png = await saved("PNG");
  const pixelsPerMetre = png.readUInt32BE(png.indexOf("pHYs") + 4);
  expect((1000 * png.readUInt32BE(16)) / pixelsPerMetre).toBeCloseTo(85, 0);

  await app.press("With caption");
  expect(await words()).not.toContain("above the surface");
  await app.field("Width in print, in millimetres").fill("12");
  await app.press("Save as SVG");
  await expect(app.messages).toContainText("width must be from 70");
});
