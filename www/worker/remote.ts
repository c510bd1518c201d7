// A session in a worker, which outlives that worker. A lab is a pure function of its spec and of what
// it was told, so a new worker can be brought to the same state.

import { LabError } from "../api/error.ts";
import type { Files } from "../api/files.ts";
import type { Work } from "../api/types.ts";
import { FIRST_LAB, PARTS, PROBLEMS } from "../generated/parts.ts";
import { Lost, type Pool, type Thread } from "./pool.ts";
import type { Call, Calls, News, Progress, Shown } from "./protocol.ts";
import { isWorkbook } from "./workbook.ts";

/** How often one call may move to a new worker. It moves when a part is missing, or another session ends the worker. */
export const MAX_RETRIES = 20;

let sessionsMade = 0;

function gaveUp({ part }: Lost): LabError {
  const reason = part
    ? `the last one still lacked part-${part}.wasm. The lab's files may come from different builds, so reload the page or install it again`
    : "the last one was stopped by other work. Try again";
  return new LabError({
    code: "internal",
    message: `The computation was tried on ${MAX_RETRIES + 1} workers, and ${reason}.`,
  });
}

/** A guess at the parts of the core that a spec needs. If it is wrong, the core says so, at the cost of a new worker. */
function partsFor(spec: string, files: Files): string[] {
  const lab = /"lab"\s*:\s*"([^"]*)"/.exec(spec)?.[1] ?? FIRST_LAB;
  const kinds = [...spec.matchAll(/"(?:problem|kind)"\s*:\s*"([^"]*)"/g)].map((match) => match[1]);
  const servesProblem = (part: string): boolean => PROBLEMS[part]?.some((kind) => kinds.includes(kind)) ?? false;
  return PARTS.filter((part) => part === lab || servesProblem(part) || (part === "readers" && files.size > 0));
}

export class Remote {
  /** The files for the next spec. */
  files: Files = new Map();
  /** Hears how far a long call has come. */
  onWork: ((work: Work) => void) | undefined;
  /** Hears how an edit has changed the spec, before that is loaded. */
  onPatch: ((patch: [string, unknown][]) => void) | undefined;
  /** Those that the worker has, and those of the last spec that it accepted. */
  #filesSent = new Map<string, Uint8Array | undefined>();
  #filesInUse: Files = new Map();
  readonly #id = ++sessionsMade;
  readonly #pool: Pool;
  readonly #onCrash: (error: LabError) => void;
  #thread: Thread | undefined;
  /** The parts of the core that its specs have needed. */
  readonly #parts = new Set<string>();
  /** The calls that lead to the present state. */
  #journal: Call[] = [];
  #queue: Promise<unknown> = Promise.resolve();
  /** Whether the present worker holds that state. */
  #isRestored = false;
  #isClosed = false;

  /** `onCrash` hears of a crash that interrupted no call. */
  constructor(pool: Pool, onCrash: (error: LabError) => void = () => {}) {
    this.#pool = pool;
    this.#onCrash = onCrash;
  }

  call<Name extends keyof Calls>(name: Name, ...args: Parameters<Calls[Name]>): Promise<ReturnType<Calls[Name]>> {
    const result = this.#queue.then(() => this.#send({ name, args } as Call));
    this.#queue = result.catch(() => {});
    return result as Promise<ReturnType<Calls[Name]>>;
  }

  /** Makes the call in progress fail as cancelled. The session stays as it was before that call. */
  interrupt(): void {
    this.#thread?.interrupt(this.#id);
  }

  close(): void {
    this.#isClosed = true;
    this.interrupt();
    this.#leave();
  }

  #leave(): void {
    this.#thread?.leave(this.#id);
  }

  async #send(call: Call): Promise<unknown> {
    for (let retries = 0; ; retries++) {
      try {
        const starts = ["load", "show", "sketch"].includes(call.name) && call.args[0] !== null;
        const isEdit = call.name === "show" && call.args[2] !== undefined;
        const readsSpec = starts || call.name === "outline" || call.name === "adopt";
        if (readsSpec) for (const part of partsFor(call.args[0] as string, this.files)) this.#parts.add(part);
        const [thread, files] = [await this.#attach(!starts || isEdit), this.files];
        if (readsSpec) await this.#sendFiles(thread, files);
        const result = await thread.call(this.#id, call, (news) => this.#hear(call, news));
        if (starts) this.#filesInUse = files;
        this.#record(call, result);
        return result;
      } catch (error) {
        // A spec that fails on a new worker leaves no session there.
        if (!this.#isRestored) this.#leave();
        if (!(error instanceof Lost)) throw error;
        if (retries === MAX_RETRIES) throw gaveUp(error);
        if (error.part) this.#parts.add(error.part);
      }
    }
  }

  #hear(call: Call, news: News): void {
    if ("work" in news) {
      this.onWork?.(news.work);
    } else if (call.name === "show") {
      // The edit is made, so another try and the journal have only its result.
      call.args = [news.spec, call.args[1]];
      this.onPatch?.(news.patch);
    }
  }

  /** The spec that the session has. */
  protected get spec(): string | undefined {
    const [first] = this.#journal;
    return first?.name === "load" ? first.args[0] : undefined;
  }

  /** A part that cannot be fetched is forgotten, so that it holds up no spec that can do without it. */
  #compile(part: string): Promise<WebAssembly.Module> {
    return this.#pool.module(`part-${part}.wasm`).catch((error: unknown) => {
      this.#parts.delete(part);
      throw error;
    });
  }

  async #attach(needsState: boolean): Promise<Thread> {
    const [, ...parts] = await Promise.all([
      this.#pool.module(),
      ...[...this.#parts].map((part) => this.#compile(part)),
    ]);
    const isNew = !this.#isClosed && !(this.#thread?.isAlive && this.#thread.sessions.has(this.#id));
    if (isNew) this.#thread = await this.#pool.join(this.#id, this.#onCrash);
    for (const part of parts) this.#thread?.extend(part);
    if (isNew && this.#thread) {
      this.#isRestored = false;
      this.#filesSent = new Map();
      if (needsState) await this.#sendFiles(this.#thread, this.#filesInUse);
      for (const call of needsState && !this.#isClosed ? this.#journal : [])
        await this.#thread.call(this.#id, call, (news) => this.#hear(call, news));
    }
    if (this.#isClosed || !this.#thread) throw new LabError({ code: "cancelled", message: "The lab is closed." });
    return this.#thread;
  }

  async #sendFiles(thread: Thread, files: Files): Promise<void> {
    const sent = this.#filesSent;
    for (const name of new Set([...sent.keys(), ...files.keys()])) {
      const bytes = files.get(name);
      if (sent.get(name) === bytes) continue;
      const converter = bytes && isWorkbook(bytes) ? await this.#pool.module("workbook.wasm") : undefined;
      await thread.call(this.#id, { name: "file", args: [name, bytes, converter] });
      sent.set(name, bytes);
    }
  }

  #record(call: Call, result: unknown): void {
    this.#isRestored = true;
    const reach = ({ step }: Progress): void => {
      if (this.#journal.at(-1)?.name === "advance") this.#journal.pop();
      this.#journal.push({ name: "advance", args: [step, Infinity] });
    };
    if (call.name === "load") this.#journal = [call];
    if (["tell", "askMore", "resume"].includes(call.name)) this.#journal.push(call);
    if (call.name === "advance" || call.name === "stepWith") reach(result as Progress);
    if (call.name === "show") {
      if (call.args[0] !== null) this.#journal = [{ name: "load", args: [call.args[0]] }];
      reach((result as Shown).progress);
    }
  }
}
