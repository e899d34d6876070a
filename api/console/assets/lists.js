// Comforts for tables and the tree. Both work without this file.

// The box in a table's heading ticks all of its rows, and the bar counts them.
for (const every of document.querySelectorAll("[data-ticks]")) {
  const bar = document.getElementById(`bulk-${every.dataset.ticks}`);
  const boxes = [...bar.elements].filter((control) => control.name === "row");
  const update = () => {
    const ticked = boxes.filter((box) => box.checked).length;
    every.checked = ticked > 0 && ticked === boxes.length;
    every.indeterminate = ticked > 0 && !every.checked;
    bar.querySelector(".name").textContent = `${ticked} selected`;
  };
  every.hidden = boxes.length === 0;
  every.closest("table").addEventListener("change", ({target}) => {
    if (target === every) for (const box of boxes) box.checked = every.checked;
    update();
  });
  window.addEventListener("pageshow", update);
  update();
}

// unfold puts the branches of the page that a link leads to in the link's place. If they cannot be had, it follows the link.
async function unfold(link) {
  if (link.ariaBusy) return;
  link.ariaBusy = "true";
  const html = await fetch(link.href).then((answer) => answer.text(), () => "");
  const page = new DOMParser().parseFromString(html, "text/html");
  const branches = [...page.querySelectorAll(".tree > li")];
  if (branches.length === 0) return location.assign(link.href);

  const item = link.closest("li");
  const hadFocus = document.activeElement === link;
  const next = page.querySelector(".pager [rel=next]");
  item.before(...branches);
  if (hadFocus) branches[0].querySelector("a").focus();
  if (!next) return item.remove();
  link.href = next.getAttribute("href");
  link.textContent = "Show more";
  link.ariaBusy = null;
  link.dataset.more = "started";
}

for (const tree of document.querySelectorAll(".tree")) {
  tree.addEventListener("click", (event) => {
    if (!event.target.matches("[data-more]") || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    unfold(event.target);
  });
  // The event toggle does not bubble, but can be captured.
  tree.addEventListener("toggle", ({target}) => {
    const link = target.open && target.querySelector(":scope > ul > li > .leaf > [data-more='']");
    if (link) unfold(link);
  }, true);
}
