// Comforts only: every page works without this file.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

// A list that is changed in place shows its button once there is something to save.
for (const form of all("form.in-place")) {
  const update = () => form.classList.toggle("unchanged", form.querySelector("select").selectedOptions[0].defaultSelected);
  form.addEventListener("change", update);
  window.addEventListener("pageshow", update);
  update();
}

// A row's menu closes on Escape, and on a click or focus elsewhere.
for (const type of ["click", "focusin", "keydown"]) {
  document.addEventListener(type, (event) => {
    for (const menu of all("details.menu[open]")) {
      if (event.key === "Escape") {
        menu.open = false;
        menu.querySelector("summary").focus();
      } else if (!menu.contains(event.target)) {
        menu.open = false;
      }
    }
  });
}

// A role that cannot be scoped takes the choice of scope away, and another role brings it back.
for (const hint of all("[data-unscopable-hint]")) {
  const form = hint.closest("form");
  const [everywhere, scoped] = ["all", "scoped"].map((value) => form.querySelector(`[name=scope][value=${value}]`));
  let wasScoped = false;
  const update = () => {
    const fixed = form.querySelector("[data-unscopable]:checked") !== null;
    if (!everywhere || fixed === scoped.disabled) return;
    if (fixed) wasScoped = scoped.checked;
    (!fixed && wasScoped ? scoped : everywhere).checked = true;
    scoped.disabled = fixed;
    hint.hidden = !fixed;
  };
  form.addEventListener("change", update);
  update();
}

// Why? offers only the permissions that can be asked on the chosen object.
for (const form of all("form:has([data-types])")) {
  const permission = form.elements.permission;
  const known = new Set(all("[data-types]", permission).flatMap((option) => option.dataset.types.split(" ")));
  const update = () => {
    // A name that was typed, and not chosen, says nothing of its type.
    const type = form.elements.on.value.split(":")[0] || "tenant";
    for (const option of all("[data-types]", permission)) {
      option.hidden = option.disabled = known.has(type) && !option.dataset.types.split(" ").includes(type);
      if (option.disabled && option.selected) permission.value = "";
    }
    for (const group of all("optgroup", permission)) group.hidden = !group.querySelector(":enabled");
  };
  form.addEventListener("change", update);
  update();
}

// Browsers offer the clipboard only over HTTPS and on localhost.
for (const button of navigator.clipboard ? all("[data-copy]") : []) {
  button.hidden = false;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(document.getElementById(button.dataset.copy).textContent);
    button.textContent = "Copied";
  });
}

// The form that carries a request to an identity provider needs no press.
for (const form of all("form[data-send]")) form.submit();
