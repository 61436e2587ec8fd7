// What is shown before the result is ready, and what the worker leaves to the browser.

import { readFileSync } from "node:fs";
import { example, expect, longSurvey, test } from "./app.ts";
import { holdJobs } from "./workers.ts";

test("a large file shows a preview while it is read and while the sensor is checked, and then its result", async ({ app }) => {
  const jobs = await holdJobs(app.page);
  const seen = await app.page.evaluateHandle(() => {
    const texts = new Set<string>();
    const note = () => texts.add(document.querySelector(".progress span")?.textContent ?? "");
    new MutationObserver(note).observe(document.body, { subtree: true, childList: true, characterData: true });
    return texts;
  });
  await app.pick("long.csv", longSurvey(15_000));
  await expect(app.page.locator(".progress")).toContainText("Checking the sensor");
  expect(await seen.evaluate((texts) => [...texts])).toContain("Reading the file");
  await expect(app.figure("Preview").locator("canvas")).toHaveAttribute("data-painted-width", /\d/);
  await expect(app.page.locator("main")).not.toContainText("Median");

  await jobs.open();
  await app.idle();
  await expect(app.page.locator("main")).toContainText("Median");
  await expect(app.figure("Preview")).toHaveCount(0);
});

test("text in UTF-16 and Windows-1252 is decoded", async ({ app }) => {
  const text = readFileSync(example("sipex_wenner"), "utf8").replaceAll("Station 13", "Station Ærø");
  for (const [name, buffer] of [["wide.csv", Buffer.from(`\ufeff${text}`, "utf16le")], ["western.csv", Buffer.from(text, "latin1")]] as const) {
    await app.page.locator("input[type=file]").first().setInputFiles({ name, mimeType: "text/csv", buffer });
    await expect(app.page.getByRole("heading", { level: 1 })).toHaveText(name);
    await expect(app.page.locator("main")).toContainText("Station Ærø");
  }
});
