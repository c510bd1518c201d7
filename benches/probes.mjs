// Measurements taken inside a page.

/** Gives the page `wasmBytes()`. A wasm memory never shrinks, so its size is its peak. */
export async function watchMemory(page) {
  const keepMemories = () => {
    globalThis.memories = [];
    const { Instance, instantiate } = WebAssembly;
    const kept = (instance) => {
      const { memory } = (instance.instance ?? instance).exports;
      if (memory) memories.push(memory);
      return instance;
    };
    WebAssembly.Instance = new Proxy(Instance, { construct: (_, args) => kept(new Instance(...args)) });
    WebAssembly.instantiate = (...args) => instantiate(...args).then(kept);
  };
  // A worker's source is a blob, so the same code goes in front of it.
  const prefixWorkers = (code) => {
    globalThis.Blob = new Proxy(Blob, { construct: (Real, [parts, options]) => new Real([code, ...parts], options) });
  };
  await page.addInitScript(keepMemories);
  await page.addInitScript(prefixWorkers, `(${keepMemories})();`);
  page.wasmBytes = async () => {
    const bytes = () => memories.reduce((sum, memory) => sum + memory.buffer.byteLength, 0);
    const sizes = await Promise.all([page, ...page.workers()].map((scope) => scope.evaluate(bytes)));
    return sizes.reduce((sum, size) => sum + size);
  };
}

/** Drags a slider there and back, once to warm the compiler and then twice more, with so many moves each time.
 * Each delay runs from the input until the first figure's pixels exist, or until the value is refused. */
export function sliderDelays(page, path, moves = 110, selector = "blackbox-lab") {
  return page.evaluate(
    async ([path, moves, selector]) => {
      const lab = document.querySelector(selector);
      const delays = [];
      for (let move = 0; move < 3 * moves; move++) {
        // A mouse's moves reach a page just before a frame, as this does.
        await new Promise(requestAnimationFrame);
        const track = lab.shadowRoot.querySelector(`[data-path="${path}"] input[type="range"]`);
        track.value = String(
          Number(track.min) + (track.max - track.min) * (0.1 + 0.8 * Math.abs((2 * (move % moves)) / moves - 1)),
        );
        const [started, listeners] = [performance.now(), new AbortController()];
        await new Promise((resolve) => {
          for (const type of ["step", "error"]) lab.addEventListener(type, resolve, listeners);
          track.dispatchEvent(new Event("input"));
        });
        listeners.abort();
        // Reading a pixel makes the browser finish the drawing that it had only queued.
        lab.shadowRoot.querySelector("canvas").getContext("2d").getImageData(0, 0, 1, 1);
        delays.push(performance.now() - started);
      }
      return delays.slice(moves);
    },
    [path, moves, selector],
  );
}

/** The time of each step of a spec, after one run to warm the compiler. */
export function stepTimes(page, spec, options = {}) {
  return page.evaluate(
    async ([spec, options]) => {
      const { open, run } = await import("./blackbox-lab.js");
      await run({ ...spec, seed: 2, steps: 1 });
      const [lab, times] = [await open(spec, options), []];
      for (let stop = null; stop === null; ) {
        const started = performance.now();
        ({ stop } = await lab.step());
        times.push(performance.now() - started);
      }
      lab.close();
      return times;
    },
    [spec, options],
  );
}

export function playThrough(page) {
  return page.evaluate(() => {
    const lab = document.querySelector("blackbox-lab");
    lab.play();
    return new Promise((resolve) =>
      lab.addEventListener("step", ({ detail }) => detail.step === detail.steps && setTimeout(resolve, 300)),
    );
  });
}

/** The longest task of the page's main thread during some work, from a trace. */
export async function longestTask(page, work) {
  const browser = page.context().browser();
  await browser.startTracing(page, { categories: ["disabled-by-default-devtools.timeline"] });
  await work();
  const events = JSON.parse(await browser.stopTracing()).traceEvents;
  const thread = ({ pid, tid }) => `${pid} ${tid}`;
  const mains = new Set(events.filter(({ args }) => args?.name === "CrRendererMain").map(thread));
  const tasks = events.filter((event) => event.name === "RunTask" && event.dur && mains.has(thread(event)));
  if (tasks.length === 0) throw new Error("The trace has no main-thread tasks.");
  return tasks.reduce((longest, { dur }) => Math.max(longest, dur), 0) / 1000;
}
