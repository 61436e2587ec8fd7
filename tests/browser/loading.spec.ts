// Downloads that break, and workers that keep failing.

import { readFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import { App, example, expect, longSurvey, test } from "./app.ts";
import { workerNames } from "./workers.ts";

/** As on plain http, where every worker is fetched from the server. */
const withoutServiceWorker = (page: Page) => page.addInitScript(() => Reflect.deleteProperty(Navigator.prototype, "serviceWorker"));

for (const [file, cutOff] of [["wasm", /worker_bg/], ["script", /worker_loader/]] as const) {
  test(`an engine whose ${file} is cut off says so, and keeps the link for another try`, async ({ page, site }) => {
    await withoutServiceWorker(page);
    const [app, link] = [new App(page), `${site.url}#${readFileSync("tests/data/v2/link.txt", "utf8").trim()}`];
    site.cutOff = cutOff;
    await page.goto(link);
    await expect(app.messages).toContainText("engine could not be loaded");
    await expect(page.locator("main")).toHaveAttribute("aria-busy", "false");
    await expect(app.messages).not.toContainText(/crash|memory/);
    expect([page.url(), site.requests.filter((path) => cutOff.test(path)).length]).toEqual([link, 1]);

    site.cutOff = undefined;
    await app.press("Try again");
    await expect(app.messages).toContainText("The link has opened");
    await expect(app.messages).not.toContainText("could not be loaded");
  });
}

test("solvers that cannot be loaded stop the inversion, which resumes once they can", async ({ page, site }) => {
  await withoutServiceWorker(page);
  const app = await new App(page).visit(`${site.url}?workers=3`);
  site.cutOff = /worker_bg/;
  await app.drop(example("ramp"));
  await expect(app.messages).toContainText("The solver could not be loaded");
  await expect(app.messages).not.toContainText(/crash|memory/);
  expect(site.requests.filter((path) => path.includes("worker_bg"))).toHaveLength(1 + 3);

  site.cutOff = undefined;
  await app.press("Resume");
  expect(await app.results()).toHaveLength(505);
});

test("solvers that crash at every job are given up for good", async ({ page, site }) => {
  await withoutServiceWorker(page);
  const app = await new App(page).visit(`${site.url}?workers=3`);
  const crashing = "onmessage = () => { throw new Error('out of memory') }; postMessage([])";
  await page.route("**/worker_loader.js", (route) => route.fulfill({ contentType: "text/javascript", body: crashing }));
  await app.drop(["long.csv", longSurvey(3000)]);
  await expect(app.messages).toContainText("The workers keep crashing");
  await expect(app.button("Resume")).toBeVisible();
  await expect.poll(() => page.workers().length).toBe(1);
  expect(await workerNames(page)).toEqual(["engine"]);
});

test.describe("a browser that lacks something gets a plain message", () => {
  const lacks = {
    SIMD: () => (WebAssembly.validate = () => false),
    "reference types": () => (WebAssembly.validate = (bytes) => !(bytes as Uint8Array).includes(0x6f)),
    dialog: () => Reflect.deleteProperty(window, "HTMLDialogElement"),
  };
  for (const [feature, remove] of Object.entries(lacks)) {
    test(feature, async ({ page, site }) => {
      await page.addInitScript(`(${remove.toString()})()`);
      await page.goto(site.url);
      await expect(page.getByRole("alert")).toContainText(new RegExp(`This browser cannot run Icesonde, which needs .*${feature}`));
    });
  }
});
