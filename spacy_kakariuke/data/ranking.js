// A line of the network opens its pair's sentences, and a word picks out its pairs.
for (const section of document.querySelectorAll("section")) {
  const bars = section.querySelector(".bars");
  const pairs = [...bars.children];
  const links = [...section.querySelectorAll(".link")];
  const words = [...section.querySelectorAll(".word")];
  let chosen;

  links.forEach((link, number) => {
    const pair = pairs[number];
    pair.addEventListener("toggle", () => link.classList.toggle("open", pair.open));
    link.addEventListener("click", (event) => {
      event.preventDefault();
      event.stopPropagation();
      for (const other of pairs) other.open = other === pair;
      pair.hidden = false;
      bars.scrollTop = pair.offsetTop;
    });
  });

  section.querySelector("svg").addEventListener("click", (event) => {
    const word = event.target.closest(".word")?.dataset.word;
    chosen = word === chosen ? undefined : word;
    const near = new Set();
    pairs.forEach((pair, number) => {
      const ends = links[number]?.dataset.ends.split(" ") ?? [];
      pair.hidden = chosen !== undefined && !ends.includes(chosen);
      links[number]?.classList.toggle("faint", pair.hidden);
      if (!pair.hidden) ends.forEach((end) => near.add(end));
    });
    for (const one of words) one.classList.toggle("faint", !near.has(one.dataset.word));
  });
}
