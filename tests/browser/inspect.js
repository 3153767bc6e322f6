// Lists what is wrong with the open page, by kind of fault, with its links and anchors.
async () => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const excerpt = (element) => element.textContent.trim().slice(0, 120);
  for (const folded of all("details")) folded.open = true;
  for (const folded of all(".toggle-hidden")) folded.classList.remove("toggle-hidden");
  await window.MathJax?.startup?.promise;
  await Promise.allSettled(all("img").map((image) => Object.assign(image, { loading: "eager" }).decode()));

  const prose = [document.title, ...all("img").map((image) => image.alt)];
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const { parentElement, data } = walker.currentNode;
    if (!parentElement.closest("script, style, noscript, pre, code, mjx-container")) prose.push(data);
  }
  const matching = (texts, pattern) => texts.flatMap((text) => {
    const place = text.search(pattern);
    return place < 0 ? [] : [text.slice(Math.max(0, place - 30), place + 90).trim()];
  });
  const outputs = all(".cell_output pre").map((output) => output.textContent);
  const named = (image) => /[a-z] [a-z]/i.test(image.alt);  // Sphinx falls back on the file's name
  return {
    links: all("a[href]").map((link) => link.href),
    anchors: all("[id], a[name]").map((element) => element.id || element.name),
    "broken image": all("img").filter((image) => !image.naturalWidth).map((image) => image.src.slice(0, 120)),
    "missing alt text": [
      ...all("article img").filter((image) => !named(image)).map((image) => image.src.slice(0, 120)),
      ...all("article svg[role]:not([aria-label], [aria-hidden])").map(excerpt),
    ],
    "raw markup": [
      ...matching(prose, /\\[a-zA-Z]{2,}|\\[([]|\$[^$]+\$|\$\$|[_^]\{|\{(cite|ref|eq|doc|numref)[:}]|\| --- \|/),
      ...matching(outputs, /\$[^$]*\\[a-zA-Z]{2,}/),
    ],
    "MathJax error": all("mjx-assistive-mml :is(merror, [mathcolor=red])").map((error) => excerpt(error.closest("math"))),
    "traceback or warning": [
      ...all(".output.stderr, .output.traceback, .system-message, .problematic").map(excerpt),
      ...matching([...prose, ...outputs], /Traceback \(most recent|\w+Warning: /),
    ],
  };
}
