// The lab's own site. The link after `#` is the whole state: with none, this is the home page.

import { messageOf } from "../api/error.ts";
import { catalogue } from "../browser.ts";
import { make } from "../element/dom.ts";
import { homePage, startLink } from "./home.ts";
import { LabPage } from "./lab-page.ts";

const main = document.querySelector("main") as HTMLElement;
const nav = document.querySelector("nav") as HTMLElement;

async function start(): Promise<void> {
  const labs = await catalogue();
  nav.append(...labs.map((kind) => make("a", { href: startLink(kind), "data-lab": kind.name }, kind.title)));
  const markCurrent = (name?: string): void => {
    for (const link of nav.querySelectorAll("a")) link.ariaCurrent = link.dataset.lab === name ? "page" : null;
    const current = nav.querySelector<HTMLElement>("[aria-current]");
    if (current) nav.scrollLeft = current.offsetLeft - nav.offsetLeft - 60;
  };
  let page: LabPage | undefined;
  const route = (): void => {
    if (!/^#?\/?$/.test(location.hash)) {
      page ??= new LabPage(main, labs, markCurrent);
      void page.follow(location.hash);
      return;
    }
    page?.close();
    page = undefined;
    document.title = "Blackbox Lab";
    markCurrent();
    main.replaceChildren(...homePage(labs));
  };
  addEventListener("hashchange", route);
  route();
}

start().catch((error: unknown) => main.replaceChildren(make("p", { role: "alert" }, messageOf(error))));
