// Word's clipboard has no lists, only paragraphs that begin with a bullet, its headings start at h1, and it holds hidden text.
export function tidyWordHtml(html) {
  const page = new DOMParser().parseFromString(html, "text/html");
  for (const element of page.querySelectorAll("[style]")) {
    if (/display: ?none|mso-hide: ?all/.test(element.getAttribute("style"))) element.remove();
  }
  let lists = [];
  for (const paragraph of page.querySelectorAll("p[style*='mso-list']")) {
    const level = Number(paragraph.getAttribute("style").match(/level(\d)/)?.[1] ?? 0);
    if (!level) continue;
    const marker = paragraph.querySelector("[style*='mso-list:Ignore']");
    const tag = /^\w+[.)]/.test(marker?.textContent.trim() ?? "") ? "ol" : "ul";
    marker?.remove();
    if (paragraph.previousElementSibling !== lists[0]) lists = [];
    lists = lists.slice(0, level);
    if (lists.length < level) {
      const list = page.createElement(tag);
      if (lists.length) lists.at(-1).lastElementChild.append(list);
      else paragraph.before(list);
      lists.push(list);
    }
    lists.at(-1).appendChild(page.createElement("li")).append(...paragraph.childNodes);
    paragraph.remove();
  }
  for (const heading of page.querySelectorAll("h1, h2, h5, h6")) {
    heading.outerHTML = heading.outerHTML.replace(/(<\/?h)\d/g, heading.tagName < "H3" ? "$13" : "$14");
  }
  return page.body.innerHTML;
}
