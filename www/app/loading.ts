/** Says why, where the page's own script cannot be loaded. It is written into the page, since nothing else may load. */

const WORDS = {
  en: {
    file: "A browser will not run this page from a file. Serve its folder, as “npx serve” or “python3 -m http.server” does, and open the address that it gives.",
    missing:
      "The page's script could not be loaded. Check the connection and reload. If you host the page, copy its whole folder.",
  },
  zh: {
    file: "浏览器不能直接从文件运行本页。请用“npx serve”或“python3 -m http.server”发布其所在文件夹，再打开所给的地址。",
    missing: "页面脚本加载失败。请检查网络后刷新。如果本页由您托管，请复制整个文件夹。",
  },
};

function explain(): void {
  const words = WORDS[/^zh/i.test(navigator.language) ? "zh" : "en"];
  document.documentElement.dataset.runState = "error";
  document
    .querySelector(".loading .story")
    ?.replaceChildren(location.protocol === "file:" ? words.file : words.missing);
}

function onFailure({ target }: Event): void {
  if (!(target instanceof HTMLScriptElement)) return;
  const { protocol, pathname, search, hash } = location;
  // A host that serves a folder's page without the closing slash sends every relative address to the folder above.
  const lacksSlash = protocol !== "file:" && !/(\/|\.html?|\/embed|\/index)$/.test(pathname);
  if (lacksSlash) location.replace(`${pathname}/${search}${hash}`);
  else if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", explain);
  else explain();
}

window.addEventListener("error", onFailure, true);

export {};
