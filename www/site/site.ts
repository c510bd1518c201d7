// The lab's own site. The link after `#` is the whole state: with none, this is the home page.

import { messageOf } from "../api/error.ts";
import { capitalised } from "../api/format.ts";
import { parseLink } from "../api/link.ts";
import { catalogue } from "../browser.ts";
import { make } from "../element/dom.ts";
import { homePage, startLink } from "./home.ts";
import { LabPage } from "./lab-page.ts";

const main = document.querySelector("main") as HTMLElement;
const nav = document.querySelector("nav") as HTMLElement;
/** A saved reproduction is a copy of the single file, whose home page is the report. */
const report = document.getElementById("report");
const homeTitle = document.title;

function showError(holder: HTMLElement, error: unknown): void {
  holder.replaceChildren(make("p", { role: "alert" }, messageOf(error)));
}

async function start(): Promise<void> {
  const labs = await catalogue();
  nav.append(...labs.map((kind) => make("a", { href: startLink(kind), "data-lab": kind.name }, kind.title)));
  for (const [name, title] of Object.entries({ learn: "Learn", tour: "Tour", reproduce: "Reproduce" }))
    nav.append(make("a", { href: `#page=${name}`, "data-lab": name }, title));
  const markCurrent = (name?: string): void => {
    for (const link of nav.querySelectorAll("a")) link.ariaCurrent = link.dataset.lab === name ? "page" : null;
    const current = nav.querySelector<HTMLElement>("[aria-current]");
    if (current) nav.scrollLeft = current.offsetLeft - nav.offsetLeft - 60;
  };
  let page: LabPage | undefined;
  /** Resolves to the function that closes the present page, if that is not a lab's. */
  let other: Promise<() => void> | undefined;
  let home = new AbortController();
  const take = (files: File[]): void => {
    home.abort();
    page = new LabPage(main, markCurrent);
    void page.start(files);
  };
  const route = (): void => {
    home.abort();
    home = new AbortController();
    const link = location.hash;
    const name = /[#&]page=([^&]*)/.exec(link)?.[1];
    void other?.then((close) => close());
    other = undefined;
    if (name === undefined && !/^#?\/?$/.test(link)) {
      page ??= new LabPage(main, markCurrent);
      void page.follow(link);
      return;
    }
    page?.close();
    page = undefined;
    document.title = name ? `${capitalised(name)} · Blackbox Lab` : homeTitle;
    markCurrent(name);
    // A page that loads late fills its own holder, which may have left the document by then.
    const holder = make("div");
    if (name === undefined) holder.append(...(report ? [report] : homePage(labs, take, home.signal)));
    main.replaceChildren(holder);
    scrollTo(0, 0);
    if (name === undefined) return;
    other = import("./pages.ts")
      .then(({ openPage }) => openPage(holder, parseLink(link)))
      .catch((error: unknown) => {
        showError(holder, error);
        return () => {};
      });
  };
  addEventListener("hashchange", route);
  route();
}

start().catch((error: unknown) => showError(main, error));
