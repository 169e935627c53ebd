// Finds the sections that have every word asked for. searching.py writes SECTIONS.
(() => {
  const MOST_SHOWN = 40;
  const SNIPPET_LETTERS = 240;
  const HEADING_WEIGHT = 8;

  // Without its ending, "priors" finds "prior" too. A word in Latin letters must start a word.
  function patternOf(word) {
    const stem = word.replace(/(?<=\w{4})(ing|ed|es|(?<!s)s)$/i, "");
    const escaped = stem.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    return /^[a-z0-9]/i.test(word) ? `(?<![a-z0-9])${escaped}[a-z]*` : escaped;
  }

  const count = (text, pattern) => text.match(new RegExp(pattern, "gi"))?.length ?? 0;

  function score([, , heading, text], patterns) {
    const weigh = (each) => HEADING_WEIGHT * count(heading, each) + Math.sqrt(count(text, each));
    const weights = patterns.map(weigh);
    if (weights.includes(0)) return 0;
    const asAPhrase = weigh(patterns.join("\\W+"));
    return weights.reduce((sum, weight) => sum + weight) + 3 * asAPhrase;
  }

  function marked(tag, text, patterns) {
    const element = document.createElement(tag);
    text.split(new RegExp(`(${patterns.join("|")})`, "i")).forEach((piece, number) => {
      const isMatch = number % 2 === 1;
      const part = document.createElement(isMatch ? "mark" : "span");
      part.textContent = piece;
      element.append(part);
    });
    return element;
  }

  function snippet(text, patterns) {
    const places = [patterns.join("\\W+"), ...patterns].map((p) => text.search(new RegExp(p, "i")));
    const place = places.find((each) => each >= 0) ?? 0;
    const start = text.lastIndexOf(" ", place - SNIPPET_LETTERS / 3) + 1;
    const end = text.indexOf(" ", start + SNIPPET_LETTERS);
    return (start ? "… " : "") + (end < 0 ? text.slice(start) : `${text.slice(start, end)} …`);
  }

  function result([address, page, heading, text], patterns) {
    const link = marked("a", heading, patterns);
    link.href = address;
    const where = document.createElement("small");
    where.textContent = page === heading ? "" : page;
    const item = document.createElement("li");
    item.append(link, where, marked("p", snippet(text, patterns), patterns));
    return item;
  }

  function report(query, total) {
    if (total === 0) return `No section has all of “${query}”. Try fewer words.`;
    if (total > MOST_SHOWN) return `These are the best ${MOST_SHOWN} of ${total} sections.`;
    return total === 1 ? "One section matches." : `${total} sections match.`;
  }

  function search(query) {
    const patterns = query.split(/[\s"“”,?-]+/).filter(Boolean).map(patternOf);
    const found = (patterns.length ? SECTIONS : [])
      .map((section) => ({ section, score: score(section, patterns) }))
      .filter((each) => each.score > 0)
      .sort((first, second) => second.score - first.score);
    const items = found.slice(0, MOST_SHOWN).map((each) => result(each.section, patterns));
    document.querySelector("#blr-found").replaceChildren(...items);
    document.querySelector("#blr-count").textContent = patterns.length
      ? report(query, found.length)
      : "";
  }

  const field = document.querySelector("article input[name=q]");
  field.value = new URLSearchParams(location.search).get("q") ?? "";
  field.addEventListener("input", () => {
    search(field.value);
    // So that Back, from a result, returns to these results.
    history.replaceState(null, "", `?${new URLSearchParams({ q: field.value })}`);
  });
  field.focus();
  search(field.value);
})();
