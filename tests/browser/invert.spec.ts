// The main job: files in, numbers and figures out.

import { readFileSync } from "node:fs";
import { command, example, expect, longSurvey, numbers, parse, test } from "./app.ts";
import { crashAtNextMessage, holdJobs } from "./workers.ts";

const FIELD = process.env["ICESONDE_FIELD_DATA"];

test("the SIPEX table gives its best misfits, and says that its zeros are left out", async ({ app }) => {
  await app.drop(example("sipex_wenner"));
  await expect(app.page.getByText("A zero means no reading").first()).toBeVisible();
  const misfits = numbers(await app.results(), "rms_percent");
  [17.95, 1.14, 6.8, 2.86, 2.82].forEach((best, i) => expect(Math.abs((misfits[i] ?? NaN) - best)).toBeLessThan(0.15));
});

test("the ramp is a section after one action, with the command line's numbers", async ({ app }) => {
  await app.drop(example("ramp"));
  await expect(app.figure("Section").locator("canvas")).toBeVisible();
  const [rows, native] = [await app.results(), command("invert", example("ramp"))];
  const [found, truth] = [numbers(rows, "thickness1_m"), numbers(parse(readFileSync("tests/data/reference/ramp_truth.csv", "utf8")), "thickness1_m")];
  const squares = truth.flatMap((thickness, i) => (thickness >= 0.5 && thickness <= 3 ? [((found[i] ?? NaN) - thickness) ** 2] : []));
  expect(Math.sqrt(squares.reduce((a, b) => a + b) / squares.length)).toBeLessThan(0.015);
  expect(Object.keys(rows[0] ?? {})).toEqual(Object.keys(native[0] ?? {}));
  numbers(native, "thickness1_m").forEach((thickness, i) => expect(found[i]).toBeCloseTo(thickness, 4));
});

test("the real EM31 survey has a median near 2.8 m", async ({ app }) => {
  test.skip(FIELD === undefined, "needs the field files, in ICESONDE_FIELD_DATA");
  await app.drop(`${FIELD ?? ""}/em31/041118A.dat`);
  await app.choose("Instrument", "EM31-SH (2 m)");
  await app.choose("Orientation", "VCP (horizontal dipoles)");
  await app.type("Sensor height", "0.15");
  await app.type("Water conductivity", "2.5");
  await app.page.getByText("What this result rests on").click();
  await expect(app.page.getByText("so the conductivities are fixed")).toBeVisible();
  const found = numbers(await app.results(), "thickness1_m").sort((a, b) => a - b);
  expect([found.length, found.every(Number.isFinite)]).toEqual([2660, true]);
  expect(found[1330]).toBeCloseTo(2.8, 1);
});

test("pasted cells are inverted", async ({ app }) => {
  await app.field("Paste cells from a spreadsheet").fill(readFileSync(example("sipex_wenner"), "utf8").replaceAll(",", "\t"));
  await app.idle();
  await expect(app.button("Station 13")).toBeVisible();
});

test("a file that cannot be read gets its cause, and what was open stays open", async ({ app }) => {
  await app.drop(example("ramp"));
  await app.drop(["notes.txt", "no numbers here\nat all\n"], ["odd.csv", "foo,bar\n1,2\n3,4\n"]);
  await expect(app.messages).toContainText("notes.txt: it has no rows of numbers");
  await expect(app.messages).toContainText('odd.csv, row 1: the columns "foo", "bar"');
  await expect(app.page.getByRole("heading", { level: 1 })).toHaveText("ramp.csv");
});

test("a question is asked over a preview, and a mapping is remembered after a reload", async ({ app }) => {
  await app.drop(["ves.csv", "AB/2,MN,K,rhoa\n5,1,37.7,100\n10,1,155.5,90\n20,1,626.7,70\n"]);
  await expect(app.page.getByRole("cell", { name: "155.5" })).toBeVisible();
  await app.press("half");
  await expect(app.figure("Sounding")).toBeVisible();

  await app.drop(["one.csv", "foo,bar\n1,36.278\n2,40.1\n"]);
  await app.press(/^one\.csv/);
  await app.choose("bar", "EM quadrature or conductivity");
  await app.press("ppt");
  await app.saved();
  await app.reload();
  await app.drop(["two.csv", "foo,bar\n5,36.278\n6,30.0\n"]);
  expect(numbers(await app.results(), "thickness1_m")[0]).toBeCloseTo(3.571, 2);
});

test("dragging a layer redraws the curve, and a lock and a left-out point refit it", async ({ app }) => {
  await app.example("SIPEX Wenner soundings");
  const { x, y } = await app.grip();
  await app.page.mouse.move(x, y);
  await app.page.mouse.down();
  await app.page.mouse.move(x + 40, y, { steps: 4 });
  await expect(app.page.getByText("Your model has a misfit of")).toBeVisible();
  await app.page.mouse.up();
  await app.idle();
  expect(Number(await app.field("Layer 3 resistivity").inputValue())).toBeGreaterThan(1);
  await app.press("Discard my model");

  await app.type("Layer 2 thickness", "0.176");
  await app.press("Lock layer 2 thickness");
  const locked = (await app.results())[3];
  expect([locked?.["thickness2_m"], Number(locked?.["rms_percent"]).toFixed(2)]).toEqual(["0.176", "2.90"]);
  await app.page.mouse.click(...(Object.values(await app.place(app.figure("Sounding").locator("canvas"), 0.125, 0.21)) as [number, number]));
  await app.idle();
  expect((await app.plotted("Sounding")).filter((row) => row["series"] === "Left out")).toHaveLength(1);
});

test("a refused value is named, and the field goes back", async ({ app }) => {
  await app.example("GEM-2 ramp");
  await app.type("Sensor height", "high");
  await expect(app.messages).toContainText('"high" is not a number');
  await expect(app.field("Sensor height")).toHaveValue("");
  await app.type("Sensor height", "-1");
  await expect(app.page.getByRole("alert")).toContainText("height must be from 0");
  await app.press("Undo");
  await expect(app.figure("Section")).toBeVisible();
});

test("the section zooms, and a tap opens a station", async ({ app }) => {
  await app.example("GEM-2 ramp");
  await app.press("Zoom in");
  const places = numbers((await app.plotted("Section")).filter((row) => row["series"] === "Ice to"), "x");
  // The view is from 126 to 378 m, and the layers run on to the next station beyond each end.
  expect([Math.ceil(Math.min(...places)), Math.floor(Math.max(...places))]).toEqual([125, 379]);
  const { x, y } = await app.place(app.figure("Section").locator("canvas"), 0.5, 0.3);
  await app.page.mouse.click(x, y);
  await app.idle();
  // The depth axis takes its room on the left, so the canvas's middle is a little before the view's, at 252 m.
  await expect(app.field("Station")).toHaveValue(/^24\d$/);
});

test("brushing leaves stations out, and undo takes that back", async ({ app }) => {
  await app.example("GEM-2 ramp");
  await app.open("Data", "Clean");
  const { x, y } = await app.place(app.figure("Raw readings").locator("canvas"), 0.3, 0.5);
  await app.page.mouse.move(x, y);
  await app.page.mouse.down();
  await app.page.mouse.move(x + 60, y, { steps: 3 });
  await app.page.mouse.up();
  await app.idle();
  const leftOut = async () => (await app.results()).filter((row) => row["status"] === "left out").length;
  expect(await leftOut()).toBeGreaterThan(35);
  await app.press("Undo");
  expect(await leftOut()).toBe(0);
});

test("a ladder's calibration is saved, shown beside the results, and kept for other projects", async ({ app }) => {
  await app.drop(example("ladder"), example("uncalibrated"));
  await app.open("Sensor", "Calibrate");
  await app.type("Drilled thickness", "0.53");
  await app.press("Save and use this calibration");
  await app.press(/^uncalibrated\.csv/);
  await app.page.getByText("What this result rests on").click();
  await expect(app.page.getByText("Calibration: ladder calibration")).toBeVisible();
  await app.example("GEM-2 ramp");
  await expect(app.page.locator(".title")).toContainText("Uncalibrated");
  await app.press(/^ladder calibration\.csv/);
  expect((await app.results())[0]?.["calibrated"]).toBe("yes");
});

test("the planner works with no data, and makes a labelled synthetic survey", async ({ app }) => {
  await app.press("Plan a survey");
  const before = await app.plotted("Forward model");
  await app.type("Ice thickness", "1");
  expect(await app.plotted("Forward model")).not.toEqual(before);
  await app.press("Make a synthetic survey");
  await expect(app.page.locator(".title")).toContainText("Synthetic");
  expect(numbers(await app.results(), "thickness1_m")[0]).toBeCloseTo(0.2, 1);
});

test("figures, GeoJSON and the report are written, and a user's text stays text", async ({ app, context }) => {
  await app.drop(["<img src=x>.csv", "a,<script>x</script>,=SUM(1)\n1,10,20\n2,30,21\n4,12,22\n8,5,20\n"]);
  await app.figure("Sounding").getByRole("button", { name: /^Save this figure/ }).click();
  const [svg, png] = [await app.download(() => app.button("Save as SVG").click()), await app.download(() => app.button("Save as PNG").click())];
  expect(readFileSync(svg, "utf8")).toContain("&lt;script&gt;");
  expect(readFileSync(png).readUInt32BE(16)).toBe(3000);
  const report = await context.newPage();
  await report.setContent(readFileSync(await app.export("Printable report (HTML)"), "utf8"));
  await expect(report.locator("h1")).toHaveText("Icesonde report: <img src=x>.csv");
  expect([await report.locator("script, img").count(), await report.locator("svg").count()]).toEqual([0, 4]);

  await app.example("A survey on a drifting floe");
  const { features } = JSON.parse(readFileSync(await app.export("Results (GeoJSON)"), "utf8")) as { features: { geometry: unknown }[] };
  expect([features.length, features[0]?.geometry]).toEqual([1200, { type: "Point", coordinates: [120, 85] }]);
  expect(readFileSync(await app.export("Thickness with AWI's column names (CSV)"), "utf8")).toMatch(/^time,record_id,longitude,latitude,xc,yc,f1530Hz_hcp_i,/);
});

test("a smooth section's SVG holds the image that the page shows", async ({ app }) => {
  await app.example("Experiment 1: bucking coil");
  await app.figure("Section").getByRole("button", { name: /^Save this figure/ }).click();
  const svg = readFileSync(await app.download(() => app.button("Save as SVG").click()), "utf8");
  const { saved, shown } = await app.figure("Section").locator("canvas").evaluate(async (canvas: HTMLCanvasElement, text) => {
    const image = new Image();
    image.src = new DOMParser().parseFromString(text, "image/svg+xml").querySelector("image")?.href.baseVal ?? "";
    await image.decode();
    const opaqueColours = (picture: HTMLImageElement | HTMLCanvasElement) => {
      const context = new OffscreenCanvas(picture.width, picture.height).getContext("2d");
      context?.drawImage(picture, 0, 0);
      const pixels = new Uint32Array(context?.getImageData(0, 0, picture.width, picture.height).data.buffer ?? new ArrayBuffer(0));
      return [...new Set(pixels)].filter((pixel) => pixel >>> 24 === 255);
    };
    return { saved: opaqueColours(image), shown: opaqueColours(canvas) };
  }, svg);
  expect(saved.length, "ice and water, at the least").toBeGreaterThan(1);
  expect(saved.filter((colour) => !shown.includes(colour))).toEqual([]);
});

test("an inversion can be cancelled and resumed, and outlives a crashed worker and a crashed engine", async ({ app }) => {
  const jobs = await holdJobs(app.page);
  await app.pick("long.csv", longSurvey(3000));
  // The survey stage is one job, and no station is solved before it.
  await expect(app.page.locator(".progress")).toContainText("0 of 3,000");
  await jobs.passOne();
  await jobs.passOne();
  await app.press("Cancel");
  await expect(app.page.getByText(/The inversion was stopped after [1-9][\d,]* of 3,000/)).toBeVisible();
  await app.button("Resume").click();
  await expect(app.page.locator(".progress")).toContainText(/[1-9][\d,]* of 3,000/);

  await crashAtNextMessage(app.page, await jobs.nextSolver());
  await jobs.open();
  await expect(app.messages).toContainText("A worker crashed");
  await app.saved();
  const before = await app.results();
  expect(numbers(before, "rms").filter(Number.isFinite)).toHaveLength(3000);

  await crashAtNextMessage(app.page, "engine");
  await app.type("Sensor height", "0.5");
  await expect(app.messages).toContainText("The engine crashed");
  expect(await app.results()).toEqual(before);
});

test("results do not depend on the number of workers", async ({ app, site }) => {
  const all = [];
  for (const workers of [1, 3]) {
    await app.visit(`${site.url}?workers=${String(workers)}`);
    await app.example("Experiment 2: smooth models");
    all.push(await app.results());
    await expect.poll(() => app.page.workers().length, "the engine and the solvers").toBe(1 + workers);
  }
  expect(all[0]).toEqual(all[1]);
});
