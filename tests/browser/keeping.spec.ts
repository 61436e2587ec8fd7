// What Safari does to storage and sharing, acted out in Chromium.

import type { Page } from "@playwright/test";
import { type App, example, expect, test } from "./app.ts";

/** Until the function that it gives is called, storage fails as it does on iOS after a time in the background. */
async function loseStorage(page: Page) {
  await page.evaluate(() => {
    indexedDB.open = () => {
      throw new DOMException("Connection to Indexed Database server lost. Refresh the page to try again", "UnknownError");
    };
  });
  return () => page.evaluate(() => Reflect.deleteProperty(indexedDB, "open"));
}

async function withScript(app: App, script: () => unknown) {
  await app.page.addInitScript(script);
  await app.reload();
}

test("a save that failed offers an export, advises no reload, and is made when the page is hidden", async ({ app }) => {
  await app.drop(example("sipex_wenner"));
  await app.saved();
  await app.page.clock.install();
  const restore = await loseStorage(app.page);
  await app.type("Layers", "2");
  await expect(app.messages).toContainText("could not store this project: Connection to Indexed Database server lost.");
  await expect(app.messages).not.toContainText("Refresh");
  expect(await app.download(() => app.button("Export the project file").click())).toBeTruthy();

  // With the clock stopped, no timer can be what stores it.
  await app.page.clock.pauseAt(Date.now() + 5000);
  await restore();
  await app.page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
  await expect(app.page.locator("#stored")).toHaveText("Saved on this device");
  await app.page.clock.resume();
  await app.reload();
  await expect(app.field("Layers")).toHaveValue("2");
});

test("a project that could not be stored outlives its closing, and is stored when that is possible again", async ({ app }) => {
  const restore = await loseStorage(app.page);
  await app.drop(example("sipex_wenner"));
  await app.type("Layers", "2");
  await app.press("Projects");
  await app.press("New project");
  await expect(app.page.locator("#stored")).toContainText("Not saved");
  await app.press("Projects");
  await app.press("Open");
  await expect(app.field("Layers")).toHaveValue("2");
  await restore();
  await app.saved();
  await expect(app.messages).not.toContainText("could not store");
  await app.reload();
  await expect(app.field("Layers")).toHaveValue("2");
});

test("a private tab that refuses blobs still keeps the project", async ({ app }) => {
  await withScript(app, () => {
    const put = IDBObjectStore.prototype.put;
    IDBObjectStore.prototype.put = function (value: unknown, key) {
      if (value instanceof Blob) throw new DOMException("BlobURLs are not yet supported", "DataCloneError");
      return put.call(this, value, key);
    };
  });
  await app.drop(example("sipex_wenner"));
  await app.saved();
  const before = await app.results();
  await app.reload();
  expect(await app.results()).toEqual(before);
});

for (const isGranted of [false, true]) {
  test(`a Safari tab whose storage is ${isGranted ? "kept gives no" : "not kept gives a"} warning`, async ({ app }) => {
    await app.page.addInitScript((answer) => (navigator.storage.persist = () => Promise.resolve(answer)), isGranted);
    await withScript(app, () => Object.defineProperty(navigator, "vendor", { value: "Apple Computer, Inc." }));
    await app.drop(example("sipex_wenner"));
    await app.saved();
    await app.press("Projects");
    // As a message, and under Projects.
    await expect(app.page.getByText("deletes stored projects after seven days")).toHaveCount(isGranted ? 0 : 2);
  });
}

test("an export that outlasts its tap waits for another, and is then shared", async ({ app }) => {
  await withScript(app, () => {
    const userActivation = { isActive: false };
    addEventListener("click", ({ target }) => (userActivation.isActive = (target as Element).textContent === "Send…"), { capture: true });
    const share = ({ files }: ShareData) => {
      if (!userActivation.isActive) return Promise.reject(new DOMException("", "NotAllowedError"));
      document.title = `Shared ${files?.[0]?.name ?? ""}`;
      return Promise.resolve();
    };
    Object.defineProperties(navigator, { userActivation: { value: userActivation }, canShare: { value: () => true }, share: { value: share } });
  });
  const downloads: unknown[] = [];
  app.page.on("download", (download) => downloads.push(download));
  await app.drop(example("sipex_wenner"));
  await app.press("Export");
  await app.field("Send with the share sheet").check();
  await app.press("Results (CSV)");
  await app.press("Send…");
  await expect(app.page).toHaveTitle("Shared sipex_wenner results.csv");
  expect(downloads).toEqual([]);
});

test("the help says to install first on an iPad", async ({ app }) => {
  await app.press("Help");
  await expect(app.page.getByRole("dialog")).toContainText(/Install first.*storage of its own.*with a network/);
});
