// From a dropped file to a confirmed answer, and from many files to one table.

import { readFileSync } from "node:fs";
import { type App, command, example, expect, numbers, parse, test } from "./app.ts";

const FIELD = process.env["ICESONDE_FIELD_DATA"];
const median = (app: App) => app.page.locator(".facts div", { hasText: /^Median/ });
const card = (app: App) => app.page.getByRole("region", { name: "Set-up" });

test.describe(() => {
  test.use({ viewport: { width: 820, height: 1180 }, hasTouch: true });

  test("on a new tablet the Lincoln Sea log reaches its median in three taps, and the next log in none", async ({ app }) => {
    test.skip(FIELD === undefined, "needs the field files, in ICESONDE_FIELD_DATA");
    const log = `${FIELD ?? ""}/em31/041118A.R31`;
    const expectTheAnswer = async () => {
      await expect(app.page.getByText(/provisional/i)).toHaveCount(0);
      const [value = NaN, ...interval] = ((await median(app).locator("dd").innerText()).match(/\d+\.\d+/g) ?? []).map(Number);
      expect([value >= 2.6, value <= 3, interval.length > 0], String(value)).toEqual([true, true, true]);
    };
    await app.drop(log);
    await expect(median(app)).toContainText("provisional");
    for (const name of [/^EM31-SH/, /^Sled/, "Confirm"]) {
      await expect(app.button(name)).toBeInViewport({ ratio: 1 });
      await app.button(name).tap();
      await app.idle();
    }
    await expectTheAnswer();

    await app.saved();
    await app.reload();
    await app.example("GEM-2 ramp");
    await app.drop(log);
    await expectTheAnswer();
  });
});

test("the card rules out what the data contradict, keeps the focus, and a warning's button mends a wrong answer", async ({ app }) => {
  await app.drop(example("ramp"));
  await expect(app.button(/^On its side/)).toContainText("ruled out");
  await app.button(/^On its side/).press("Enter");
  await app.idle();
  await expect(app.button(/^On its side/)).toBeFocused();
  await expect(app.page.getByText("poor fits is the orientation")).toBeVisible();
  await app.press("Try HCP coils");
  await expect(app.button(/^Flat/)).toHaveAttribute("aria-pressed", "true");
  await app.press("Confirm");
  await expect(card(app)).toHaveCount(0);
  await expect(app.figure("Section")).toBeInViewport({ ratio: 1 });
});

test("several surveys open as one table, with the command line's numbers", async ({ app }) => {
  const surveys = ["01", "02", "03"].map((number) => `tests/data/reference/field_ice/${number}_drifted.csv`);
  await app.drop(...surveys, ["notes.txt", "no numbers here\n"]);
  await expect(app.page.getByRole("heading", { level: 1 })).toHaveText("Campaign of 4 surveys");
  await app.press(/^Sled/);
  await app.press("Confirm");
  await expect(app.page.getByRole("row", { name: /^notes\.txt/ })).toContainText("no rows of numbers");
  await expect(app.figure("Thickness distributions").locator("canvas")).toBeVisible();
  const table = async () => parse(readFileSync(await app.export("The table (CSV)"), "utf8"));
  const rows = await table();
  numbers(command("summary", ...surveys, "--height", "0.18"), "mean_m").forEach((mean, i) => expect(numbers(rows, "mean_m")[i]).toBeCloseTo(mean, 3));
  expect(readFileSync(await app.export("The table with every survey's results (ZIP)")).includes("results/02_drifted.csv")).toBe(true);

  await app.press(/^02_drifted/);
  await expect(app.page.getByText("GEM-2, HCP, 0.18 m above the surface. Over water")).toBeVisible();
  await app.press("All 4 surveys");
  await app.saved();
  await app.reload();
  expect(await table()).toEqual(rows);
});
