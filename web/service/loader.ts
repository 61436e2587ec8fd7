// Starts a web worker's program. A rejected promise would never reach the page, so a failure is thrown as an error.

declare function wasm_bindgen(options: { module_or_path: string }): Promise<unknown>;

importScripts("worker.js");
wasm_bindgen({ module_or_path: "worker_bg.wasm" }).catch((error: unknown) => {
  setTimeout(() => {
    throw error;
  });
});
