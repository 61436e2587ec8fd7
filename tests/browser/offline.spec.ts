// The installed app: offline use and updates.

import { appendFileSync, cpSync, mkdtempSync, readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { seal } from "../../web/finish.ts";
import { App, example, expect, test } from "./app.ts";

const build = (app: App) => app.page.locator("html").getAttribute("data-build");

const cacheCount = (app: App) => app.page.evaluate(async () => (await caches.keys()).length);
const deleteCaches = (app: App) => app.page.evaluate(async () => Promise.all((await caches.keys()).map((name) => caches.delete(name))));

async function findUpdate(app: App) {
  await app.page.evaluate(async () => {
    const registration = await navigator.serviceWorker.ready;
    // The first call may only join a check that the browser began, on another tab's visit, before the site changed.
    await registration.update();
    await registration.update();
  });
  await expect(app.messages).toContainText("A new version is ready");
}

async function update(app: App) {
  await Promise.all([app.page.waitForEvent("load"), app.button("Update now").click()]);
  await app.idle();
}

/** A copy of the site in which every script differs. */
function nextBuild(site: string) {
  const copy = mkdtempSync(join(tmpdir(), "icesonde-"));
  cpSync(site, copy, { recursive: true });
  const folder = readdirSync(copy).find((name) => name.startsWith("build-")) ?? "";
  for (const name of ["app.js", "worker.js"]) appendFileSync(join(copy, folder, name), "\n// build B\n");
  seal(copy, folder);
  return copy;
}

test("after one visit everything works with the server gone", async ({ app, site, context }) => {
  await app.readyOffline();
  const { errors, data } = await (await context.newCDPSession(app.page)).send("Page.getAppManifest");
  expect([errors, JSON.parse(data ?? "")]).toMatchObject([[], { display: "standalone", icons: [{ sizes: "192x192" }, { sizes: "512x512" }, {}] }]);
  site.close();
  await app.visit(site.url);
  await app.example("Platelet layer");
  expect(await app.results()).toHaveLength(600);
  await app.press("Help");
  await expect(app.page.getByRole("heading", { name: "Calibrate" })).toBeVisible();
});

test("an update waits for consent, leaves other tabs alone, and then works offline", async ({ app, site, context }) => {
  await app.readyOffline();
  await app.drop(example("sipex_wenner"));
  await app.saved();
  const [first, other] = [await build(app), await new App(await context.newPage()).visit(site.url)];
  site.folder = nextBuild(site.folder);
  await findUpdate(app);
  await app.reload();
  expect(await build(app)).toBe(first);
  await update(app);
  expect(await build(app)).not.toBe(first);

  site.close();
  await app.reload();
  await expect(app.button("Station 13")).toBeVisible();
  await other.example("GEM-2 ramp");
  expect([await build(other), (await other.results()).length]).toEqual([first, 505]);
});

test("an old tab keeps its files when another opens after an update, and they go when it has closed", async ({ app, site, context }) => {
  await app.readyOffline();
  const updated = await new App(await context.newPage()).visit(site.url);
  site.folder = nextBuild(site.folder);
  await findUpdate(updated);
  await update(updated);
  await updated.page.close();
  const later = await new App(await context.newPage()).visit(site.url);
  await later.readyOffline();
  site.close();
  await app.example("GEM-2 ramp");
  expect([await cacheCount(later), (await app.results()).length]).toEqual([2, 505]);

  await app.page.close();
  await later.reload();
  await later.readyOffline();
  expect(await cacheCount(later)).toBe(1);
});

test.describe(() => {
  test.use({ tolerated: /Failed to fetch|Failed to load|ERR_CONTENT_LENGTH_MISMATCH/ });

  test("files that another app has deleted are fetched again, and until then the app is not called ready", async ({ app, site }) => {
    await app.readyOffline();
    await deleteCaches(app);
    site.cutOff = /icon-512/;
    await app.reload();
    await expect(app.messages).toContainText("will not start offline");
    await expect(app.page.locator("#offline")).toBeEmpty();

    site.cutOff = undefined;
    await app.page.evaluate(() => dispatchEvent(new Event("online")));
    await app.readyOffline();
    await expect(app.messages).toBeEmpty();
    site.close();
    await app.visit(site.url);
    await app.example("GEM-2 ramp");
    expect(await app.results()).toHaveLength(505);
  });

  test("an update that is cut off half-way leaves the old version whole", async ({ app, site }) => {
    await app.readyOffline();
    const first = await build(app);
    [site.folder, site.cutOff] = [nextBuild(site.folder), /worker_bg/];
    const state = await app.page.evaluate(async () => {
      const registration = await navigator.serviceWorker.ready;
      const ended = new Promise((resolve) => {
        registration.onupdatefound = () => registration.installing?.addEventListener("statechange", (event) => resolve((event.target as ServiceWorker).state));
      });
      await registration.update();
      return [await ended, (await caches.keys()).length];
    });
    expect(state).toEqual(["redundant", 1]);
    site.close();
    await app.visit(site.url);
    await app.example("GEM-2 ramp");
    expect([await build(app), (await app.results()).length]).toEqual([first, 505]);
  });
});

test.describe(() => {
  test.use({ tolerated: /Content Security Policy/ });

  test("the content security policy stops an inline script", async ({ app }) => {
    await expect(app.page.addScriptTag({ content: "document.title = 'ran'" })).rejects.toThrow();
    await expect(app.page).toHaveTitle("Icesonde");
  });
});
