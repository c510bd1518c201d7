// Runs inside a worker, and answers calls with the wasm core.

import { type Failure, messageOf } from "../api/error.ts";
import { toJson } from "../api/json.ts";
import { patched } from "../api/paths.ts";
import { Files, initSync, listenToProgress, Session } from "../generated/core.js";
import { PARTS } from "../generated/parts.ts";
import type { Calls, Edit, News, Reply, Request } from "./protocol.ts";
import { flatten } from "./workbook.ts";

/** A call tells how far it has come once it has lasted this long, and then as often again. */
const WORK_INTERVAL_MS = 100;

const sessions = new Map<number, Session>();
let core: WebAssembly.Exports = {};
const folders = new Map<number, Files>();
let lastHeardOf = 0;

/** The core throws its own errors as plain objects. A real `Error` is a panic or a trap. */
function isFailure(thrown: unknown): thrown is Failure {
  return typeof thrown === "object" && thrown !== null && !(thrown instanceof Error);
}

function patchFor(session: Session, target: string, edit: Edit): [string, unknown][] {
  if (edit.action === "set") return session.set(target, JSON.stringify(edit.value));
  const { index = 0, x = 0, y = 0 } = edit as { index?: number; x?: number; y?: number };
  return session.edit(target, edit.action, index, x, y);
}

function callsOn(id: number, tell: (news: News) => void): Calls {
  const session = (): Session => sessions.get(id) as Session;
  const files = (): Files => folders.get(id) ?? (folders.set(id, new Files()).get(id) as Files);
  const calls: Calls = {
    file: (name, bytes, converter) => files().set(name, bytes && converter ? flatten(converter, name, bytes) : bytes),
    outline: (spec) => files().outline(spec),
    adopt(spec, names) {
      if (!sessions.has(id)) calls.load("{}");
      return session().adopt(spec, files(), names);
    },
    load(spec) {
      if (sessions.has(id)) session().update(spec, files());
      else sessions.set(id, new Session(spec, files()));
      return { progress: session().progress(), outputs: session().outsideOutputs() ?? null };
    },
    advance: (step, milliseconds) => session().advance(step, milliseconds),
    show(given, milliseconds, edit) {
      let spec = given;
      if (edit && spec !== null) {
        const patch = patchFor(session(), ...edit);
        spec = toJson(patched(JSON.parse(spec), patch));
        tell({ patch, spec });
      }
      if (spec !== null) calls.load(spec);
      let failure: Failure | null = null;
      try {
        calls.advance(Infinity, milliseconds);
      } catch (thrown) {
        if (!isFailure(thrown)) throw thrown;
        failure = thrown;
      }
      const [json, figures] = session().view();
      return { progress: session().progress(), json, figures, failure };
    },
    sketch(spec, milliseconds) {
      const deadline = performance.now() + milliseconds;
      calls.load(spec);
      return { progress: calls.advance(Infinity, deadline - performance.now()), figures: session().sketch() };
    },
    share: (parts) => session().share(parts),
    work: (job) => session().work(job),
    stepWith(results) {
      const joined = new Float64Array(results.reduce((length, part) => length + part.length, 0));
      let end = joined.length;
      for (const part of [...results].reverse()) {
        end -= part.length;
        joined.set(part, end);
      }
      return session().stepWith(joined);
    },
    resume: () => session().resume(),
    ask: () => session().ask(),
    askMore: (count) => session().askMore(count),
    tell(results) {
      session().tell(results);
      return session().progress();
    },
    record(spec, results) {
      calls.load(spec);
      calls.advance(Infinity, Infinity);
      calls.tell(results);
      return session().spec();
    },
    report: () => session().report(),
    figures: () => session().figures(),
    details: () => session().details(),
    export: (format) => session().exportAs(format),
    close() {
      for (const kept of [sessions, folders]) {
        kept.get(id)?.free();
        kept.delete(id);
      }
    },
  };
  return calls;
}

export function answer(request: Request, reply: (reply: Reply) => void): void {
  try {
    if ("module" in request) {
      core = initSync({ module: request.module }) as unknown as WebAssembly.Exports;
      listenToProgress((task: string, share: number) => {
        if (performance.now() - lastHeardOf < WORK_INTERVAL_MS) return;
        lastHeardOf = performance.now();
        reply({ work: { task, share } });
      });
    } else if ("part" in request) {
      new WebAssembly.Instance(request.part, { core });
    } else {
      const call = callsOn(request.session, reply)[request.name] as (...args: unknown[]) => unknown;
      lastHeardOf = performance.now();
      reply({ value: call(...request.args) });
    }
  } catch (thrown) {
    // See pkg-config/bindgen/src/split.rs.
    const lacks = PARTS[(core.missing as WebAssembly.Global | undefined)?.value];
    reply(isFailure(thrown) ? { failure: thrown } : lacks ? { lacks } : { crash: messageOf(thrown) });
  }
}
