/** Where the page is shown: by itself, in a plain frame, or in the frame of a `<tailrace-scenario>`. */

const isElementsPage = document.documentElement.dataset.embed === "element";

/** The address's options. The element's own page has them in its fragment, which a redirect keeps. */
export const query = new URLSearchParams(isElementsPage ? location.hash.slice(1) : location.search);

export const isInElement = isElementsPage || query.get("embed") === "element";
export const isEmbed = isInElement || query.has("embed");

/** The address of the whole page. A host that leaves ".html" on may have no page for a folder. */
export const pageAddress = isElementsPage
  ? new URL(location.pathname.endsWith(".html") ? "index.html" : "./", location.href).href
  : location.origin + location.pathname;
