// A few workers, shared by every open lab.

import { LabError, messageOf } from "../api/error.ts";
import type { Call, News, Reply, Request } from "./protocol.ts";

/** A worker, in a browser or in Node. */
export interface Port {
  post(request: Request): void;
  terminate(): void;
  /** Whether it should keep the program alive. */
  hold(isBusy: boolean): void;
}

export interface Platform {
  compile(file: string): Promise<WebAssembly.Module>;
  spawn(onReply: (reply: Reply) => void): Port;
  cores: number;
  /** How many milliseconds a worker with no session is kept. By default it is kept for ever. */
  idleTimeout?: number;
}

/** The worker went away through no fault of this call, which can be tried again. */
export class Lost extends Error {
  /** The part of the core that it lacked. */
  readonly part: string | undefined;

  constructor(part?: string) {
    super();
    this.part = part;
  }
}

interface Waiting {
  session: number;
  onNews?(news: News): void;
  resolve(value: unknown): void;
  reject(error: Error): void;
}

const MAX_WORKERS = 4;

export const BLOCKED =
  "The lab could not start, because this page may not run a Web Worker. Its content security policy needs worker-src blob:.";

export class Thread {
  /** Each session on this worker, with what to do if the worker crashes between calls. */
  readonly sessions = new Map<number, (error: LabError) => void>();
  isAlive = true;
  readonly #port: Port;
  /** A worker answers in order, so the first of these is the one that it is working on. */
  readonly #waiting: Waiting[] = [];
  readonly #parts = new Set<WebAssembly.Module>();
  readonly #idleTimeout: number | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(platform: Platform, module: WebAssembly.Module) {
    this.#idleTimeout = platform.idleTimeout;
    this.#port = platform.spawn((reply) => this.#receive(reply));
    this.#port.post({ module });
    this.#port.hold(false);
  }

  call(session: number, call: Call, onNews?: (news: News) => void): Promise<unknown> {
    if (!this.isAlive) return Promise.reject(new Lost());
    return new Promise((resolve, reject) => {
      this.#waiting.push({ session, onNews, resolve, reject });
      this.#port.hold(true);
      this.#port.post({ ...call, session });
    });
  }

  /** Whether it is working for a session that is still open. */
  get isBusy(): boolean {
    return this.#waiting.some(({ session }) => this.sessions.has(session));
  }

  extend(part: WebAssembly.Module): void {
    if (this.isAlive && !this.#parts.has(part)) this.#port.post({ part });
    this.#parts.add(part);
  }

  leave(session: number): void {
    if (!this.sessions.delete(session)) return;
    this.call(session, { name: "close", args: [] }).catch(() => {});
    clearTimeout(this.#timer);
    if (this.#idleTimeout !== undefined)
      this.#timer = setTimeout(() => this.sessions.size === 0 && this.#end(new Lost()), this.#idleTimeout);
  }

  /** Ends the worker if it is working for this session. Nothing else can interrupt wasm. */
  interrupt(session: number): void {
    if (this.#waiting[0]?.session === session)
      this.#end(new LabError({ code: "cancelled", message: "The experiment was cancelled." }));
  }

  #receive(reply: Reply): void {
    if (!this.isAlive) return;
    if ("work" in reply || "patch" in reply) {
      this.#waiting[0]?.onNews?.(reply);
      return;
    }
    if ("lacks" in reply) {
      this.#end(new Lost(reply.lacks));
      return;
    }
    if ("crash" in reply) {
      const crashed = `The computation crashed, and its worker was restarted (${reply.crash}).`;
      const error = new LabError({ code: "internal", message: reply.crash === BLOCKED ? BLOCKED : crashed });
      if (this.#waiting.length === 0) for (const notify of this.sessions.values()) queueMicrotask(() => notify(error));
      this.#end(error);
      return;
    }
    const waiting = this.#waiting.shift();
    this.#port.hold(this.#waiting.length > 0);
    if ("failure" in reply) waiting?.reject(new LabError(reply.failure));
    else waiting?.resolve(reply.value);
  }

  #end(error: Error): void {
    this.isAlive = false;
    this.#port.terminate();
    for (const [index, waiting] of this.#waiting.splice(0).entries()) waiting.reject(index === 0 ? error : new Lost());
  }
}

/** Sorts the least loaded first. A tie goes to the one whose sessions are older, because those are likely to be idle. */
function byLoad(a: Thread, b: Thread): number {
  const newest = ({ sessions }: Thread): number => Math.max(0, ...sessions.keys());
  return Number(a.isBusy) - Number(b.isBusy) || a.sessions.size - b.sessions.size || newest(a) - newest(b);
}

export class Pool {
  readonly #platform: Platform;
  readonly #modules = new Map<string, Promise<WebAssembly.Module>>();
  #threads: Thread[] = [];

  constructor(platform: Platform) {
    this.#platform = platform;
  }

  /** The largest number of workers that it runs. */
  get size(): number {
    return Math.min(MAX_WORKERS, this.#platform.cores);
  }

  /** A wasm file, compiled once. A failure is not kept, so that a later call can try again. */
  module(file = "core.wasm"): Promise<WebAssembly.Module> {
    const fail = (error: unknown): never => {
      this.#modules.delete(file);
      throw new LabError({ code: "internal", message: `The lab could not be loaded: ${messageOf(error)}.` });
    };
    const module = this.#modules.get(file) ?? this.#platform.compile(file).catch(fail);
    this.#modules.set(file, module);
    return module;
  }

  /** Gives a session an idle worker if there is room for one, or else the least used. */
  async join(session: number, onCrash: (error: LabError) => void): Promise<Thread> {
    const module = await this.module();
    this.#threads = this.#threads.filter((thread) => thread.isAlive).sort(byLoad);
    let thread = this.#threads[0];
    if (!thread || (thread.sessions.size > 0 && this.#threads.length < this.size)) {
      thread = new Thread(this.#platform, module);
      this.#threads.push(thread);
    }
    thread.sessions.set(session, onCrash);
    return thread;
  }
}
