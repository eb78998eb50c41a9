/**
 * `<tailrace-scenario>`: a classic script that any page can load from any origin.
 *
 * The element is a frame onto the site that served this script. A frame needs no CORS headers for the engine and its
 * workers, keeps the two pages' styles apart, and takes its workers with it when it is removed.
 */
import type { Result, Scenario } from "../shared/format.ts";
import { type Caution, type FromFrame, OPTIONS, type ToFrame } from "./messages.ts";

const TAG = "tailrace-scenario";
const SOURCES = ["example", "link", "src"];
const SIZE_LIMIT = 50_000_000;
/** Absent where a bundler has made this a module; the `app` attribute then says where the site is. */
const SCRIPT = (document.currentScript as HTMLScriptElement | null)?.src;

/** What an element that names no scenario shows, with a word to say so. */
const STAND_IN = "oroville-2015";

const CAUTIONS: Record<Caution, string> = {
  "none given": `has no example, link, src, child script or scenario property, so it shows ${STAND_IN}.`,
  "two given": "has an example, link or src, which comes before its child script.",
};

function parsed(): Promise<unknown> {
  if (document.readyState !== "loading") return Promise.resolve();
  return new Promise((resume) => document.addEventListener("DOMContentLoaded", resume, { once: true }));
}

/** The frame's address. A site that `app` names may be of a release that has no page for the element. */
function frameAddress(app: string | null, language: string): string {
  const options = new URLSearchParams(language ? { lang: language } : {});
  const site = app ? new URL(app, document.baseURI) : undefined;
  options.set("embed", "element");
  // The fragment is never empty, which would scroll the host's page to the frame.
  if (!site || site.pathname.endsWith("/index.html")) return new URL(`embed.html#${options}`, site ?? SCRIPT).href;
  if (!/(\/|\.html?)$/.test(site.pathname)) site.pathname += "/";
  site.search = options.toString();
  return site.href;
}

class TailraceScenario extends HTMLElement {
  static observedAttributes = [...SOURCES, ...OPTIONS];

  /** The last result, once there is one. */
  result: Result | null = null;
  #given: Scenario | string | null = null;
  #root = this.attachShadow({ mode: "open" });
  #frame: HTMLIFrameElement | null = null;
  #isReady = false;
  #turn = 0;
  #watcher = new IntersectionObserver((entries) => entries.some((entry) => entry.isIntersecting) && this.#open(), {
    rootMargin: "200px",
  });

  constructor() {
    super();
    // Adopted sheets need no 'unsafe-inline' in the host's Content-Security-Policy.
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(
      ":host{display:block}:host([hidden]){display:none}:host(:not([data-run-state])){min-height:420px}iframe{display:block;width:100%;height:420px;border:0}",
    );
    this.#root.adoptedStyleSheets = [sheet];
    // A scenario that was set before this script loaded is a plain property, which would hide the one below.
    const early = Object.getOwnPropertyDescriptor(this, "scenario");
    Reflect.deleteProperty(this, "scenario");
    this.#given = early?.value ?? null;
  }

  /** A scenario given by a program, which comes before the attributes. */
  get scenario(): Scenario | string | null {
    return this.#given;
  }

  set scenario(scenario: Scenario | string | null) {
    this.#given = scenario;
    void this.#show();
  }

  connectedCallback(): void {
    this.#watcher.observe(this);
    window.addEventListener("message", this.#receive);
  }

  disconnectedCallback(): void {
    this.#watcher.disconnect();
    window.removeEventListener("message", this.#receive);
    this.#root.replaceChildren();
    this.#frame = null;
    this.#isReady = false;
  }

  attributeChangedCallback(): void {
    void this.#show();
  }

  #open(): void {
    this.#watcher.disconnect();
    const app = this.getAttribute("app");
    if (!app && !SCRIPT) {
      this.#root.textContent = `<${TAG}> needs an app attribute: the address of the Tailrace site.`;
      return;
    }
    this.#frame = Object.assign(document.createElement("iframe"), {
      src: frameAddress(app, this.lang),
      title: this.title || "Tailrace reservoir schedule",
    });
    this.#root.replaceChildren(this.#frame);
  }

  /** The script that holds its JSON. Markdown closes the paragraph round the element, which leaves the script after that. */
  #script(): Element | null {
    const isLast = this.nextElementSibling === null && this.parentElement?.tagName === "P";
    const after = isLast ? this.parentElement?.nextElementSibling : null;
    return this.querySelector("script") ?? (after?.matches('script[type="application/json"]') ? after : null);
  }

  /** Empty where the author has given none. */
  async #source(): Promise<string> {
    await parsed();
    const [given, src] = [this.#given, this.getAttribute("src")];
    if (given) return typeof given === "string" ? given : JSON.stringify(given);
    const inline = (this.#script() ?? this).textContent?.trim();
    if (!src) return this.getAttribute("link") || this.getAttribute("example") || inline || "";
    const response = await fetch(src);
    if (!response.ok) throw new Error(`${response.url} gave status ${response.status}`);
    const file = await response.blob();
    if (file.size > SIZE_LIMIT) throw new Error("it is larger than the limit of 50 MB");
    return file.text();
  }

  /** Whether what is shown may not be the author's own. */
  #caution(source: string): Caution | undefined {
    if (!source) return "none given";
    return !this.#given && this.#script() && SOURCES.some((name) => this.getAttribute(name)) ? "two given" : undefined;
  }

  async #show(): Promise<void> {
    if (!this.#isReady) return;
    const turn = ++this.#turn;
    const options = Object.fromEntries(
      OPTIONS.filter((name) => this.hasAttribute(name)).map((name) => [name, this.getAttribute(name)]),
    );
    const message: ToFrame = await this.#source().then(
      (source) => ({ tailrace: "show", source: source || STAND_IN, options, caution: this.#caution(source) }),
      (error) => ({
        tailrace: "fail",
        message: `The scenario at ${this.getAttribute("src")} could not be fetched: ${error.message}.`,
      }),
    );
    if (turn !== this.#turn) return;
    if (message.tailrace === "show" && message.caution) console.warn(`<${TAG}> ${CAUTIONS[message.caution]}`, this);
    this.#frame?.contentWindow?.postMessage(message, new URL(this.#frame.src).origin);
  }

  #receive = (event: MessageEvent<FromFrame>): void => {
    const [frame, message] = [this.#frame, event.data];
    if (!frame || event.source !== frame.contentWindow || event.origin !== new URL(frame.src).origin) return;
    const fire = (name: string, detail: unknown) =>
      this.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true }));
    if (message.tailrace === "ready") {
      this.#isReady = true;
      void this.#show();
    } else if (message.tailrace === "height") {
      frame.style.height = `${message.height}px`;
    } else if (message.tailrace === "state") {
      this.dataset.runState = message.state;
    } else if (message.tailrace === "result") {
      this.result = message.result;
      fire("tailrace-result", message.result);
    } else if (message.tailrace === "error") {
      fire("tailrace-error", { message: message.message });
    }
  };
}

if (!customElements.get(TAG)) customElements.define(TAG, TailraceScenario);
