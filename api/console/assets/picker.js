// Makes each picker a combobox, as the ARIA Authoring Practices describe one. Without this file a picker is a plain text field.

const element = (tag, properties, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};

// pause is how long typing must rest, in milliseconds, before the server is asked.
const pause = 120;

function enhance(picker) {
  const field = picker.querySelector("input[id]");
  const name = field.name;
  // The person sees a name, and the form sends its key. Text that was only typed is sent as it is.
  const sent = element("input", {type: "hidden", name, value: field.value});
  const list = element("div", {id: `${field.id}-options`, role: "listbox", ariaLabel: "Suggestions"});
  const note = element("p", {className: "hint", role: "status"});
  const popup = element("div", {className: "suggestions", hidden: true}, list, note);
  field.removeAttribute("name");
  field.value = field.dataset.name ?? field.value;
  Object.assign(field, {role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false"});
  field.setAttribute("aria-controls", list.id);
  field.after(sent, popup);

  let matches = [];
  let active = -1;
  let timer, asking;

  const highlight = (index) => {
    active = index;
    [...list.children].forEach((option, i) => { option.ariaSelected = String(i === index); });
    field.setAttribute("aria-activedescendant", list.children[index]?.id ?? "");
    list.children[index]?.scrollIntoView({block: "nearest"});
  };

  const close = () => {
    clearTimeout(timer);
    asking?.abort();
    highlight(-1);
    popup.hidden = true;
    field.ariaExpanded = "false";
  };

  const show = (found, remark) => {
    matches = found;
    list.replaceChildren(...found.map((match, i) => element("div", {id: `${list.id}-${i}`, role: "option"},
      element("span", {className: "name"}, match.name), element("small", {}, match.detail))));
    list.hidden = found.length === 0;
    note.textContent = remark;
    highlight(-1);
    popup.classList.remove("leftwards");
    popup.hidden = false;
    popup.classList.toggle("leftwards", popup.getBoundingClientRect().right > document.documentElement.clientWidth);
    field.ariaExpanded = String(found.length > 0);
  };

  const search = async () => {
    asking?.abort();
    const {signal} = asking = new AbortController();
    try {
      const answer = await fetch(`${picker.dataset.source}&q=${encodeURIComponent(field.value)}`, {signal});
      const {matches: found, more} = await answer.json();
      show(found, more ? "Type more to narrow the list." : found.length ? "" : "Nothing matches.");
    } catch {
      if (!signal.aborted) show([], "The search failed. Reload the page, or type the whole name.");
    }
  };

  const hold = (text, key) => {
    field.value = text;
    sent.value = key;
    picker.querySelector(".candidates")?.remove();
    sent.dispatchEvent(new Event("change", {bubbles: true}));
  };

  const choose = ({key, name: label}) => {
    const boxes = picker.querySelector(".boxes");
    if (boxes) {
      [...boxes.querySelectorAll("input")].find((box) => box.value === key)?.parentElement.remove();
      boxes.append(element("label", {className: "choice"}, element("input", {type: "checkbox", name, value: key, checked: true}), label));
    }
    hold(boxes ? "" : label, boxes ? "" : key);
    close();
  };

  field.addEventListener("input", () => {
    hold(field.value, field.value);
    highlight(-1);
    clearTimeout(timer);
    timer = setTimeout(search, pause);
  });
  field.addEventListener("click", () => popup.hidden && search());
  field.addEventListener("blur", close);
  field.addEventListener("keydown", (event) => {
    const step = {ArrowDown: 1, ArrowUp: -1}[event.key];
    if (event.isComposing) return;
    if (step && popup.hidden) search();
    else if (step) highlight((Math.max(active, step < 0 ? 0 : -1) + step + matches.length) % (matches.length || 1));
    else if (event.key === "Enter" && matches[active]) choose(matches[active]);
    else if (event.key === "Escape" && !popup.hidden) close();
    else return;
    event.preventDefault();
  });
  popup.addEventListener("mousedown", (event) => event.preventDefault()); // The field keeps the focus.
  list.addEventListener("click", (event) => {
    const match = matches[[...list.children].indexOf(event.target.closest("[role=option]"))];
    if (match) choose(match);
  });
}

document.querySelectorAll(".picker[data-source]").forEach(enhance);

// A long list of boxes gets a field that hides those which are not ticked and do not match.
for (const group of document.querySelectorAll("[data-sift]:has(label:nth-of-type(13))")) {
  const sieve = element("input", {type: "search", className: "sift", placeholder: group.dataset.sift, ariaLabel: group.dataset.sift});
  const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  group.querySelector("label").before(sieve);
  sieve.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  sieve.addEventListener("input", () => {
    for (const label of group.querySelectorAll("label")) {
      label.hidden = !label.control.checked && !plain(`${label.textContent} ${label.control.value}`).includes(plain(sieve.value.trim()));
    }
  });
}
