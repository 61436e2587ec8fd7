// Starts the app, or says plainly why this browser cannot.

/** The smallest wasm module that uses a vector instruction. */
const VECTOR_TEST = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 10, 1, 8, 0, 65, 0, 253, 15, 253, 98, 11];

function fail(text: string): void {
  const message = document.getElementById("loading") ?? document.body.appendChild(document.createElement("p"));
  message.id = "loading";
  message.setAttribute("role", "alert");
  message.textContent = text;
}

if (typeof WebAssembly !== "object" || !WebAssembly.validate(new Uint8Array(VECTOR_TEST))) {
  fail("This browser cannot run Icesonde, which needs WebAssembly with SIMD: Safari 16.4, Chrome 91, Firefox 89 or later.");
} else {
  const app = new URL("app.js", import.meta.url).href;
  (import(app) as Promise<{ default: () => Promise<unknown> }>)
    .then((module) => module.default())
    .catch((error: unknown) => {
      fail(`Icesonde could not start (${String(error)}). Check the connection, and reload the page.`);
    });
}
