// What HTML and htmx cannot do alone. Text reaches the page only through textContent.
"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const on = (type, selector, handle) =>
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element) handle(element, event);
  });

on("click", "[data-theme-switch]", () => {
  const root = document.documentElement;
  const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  localStorage.theme = root.dataset.theme = dark ? "light" : "dark";
});

// Menus

document.addEventListener("click", (event) => all(".menu[open]").forEach((menu) => (menu.open = menu.contains(event.target))));
on("keydown", ".menu[open]", (menu, event) => {
  if (event.key !== "Escape") return;
  menu.open = false;
  menu.querySelector("summary").focus();
});
on("submit", "[data-no-submit]", (form, event) => event.preventDefault());

// Someone who chooses an attribute or a path does not mean the names too.
on("input", "#attribute, #path", ({ form }) => (form.elements.names.checked = !form.elements.attribute.value && !form.elements.path.value));

on("change", "[data-go]", (select) => select.value && location.assign(select.value));

// Parts that keep themselves up to date

let pressed = false;
for (const type of ["pointerdown", "pointerup", "pointercancel"]) {
  document.addEventListener(type, () => (pressed = type === "pointerdown"));
}
on("htmx:beforeRequest", "[data-live]", (part, event) => {
  if (event.target === part && document.hidden) event.preventDefault();
});

// Replacing a part would lose a click that has begun, and text that is selected.
const lastSeen = new WeakMap();
on("htmx:beforeSwap", "[data-live]", (part, event) => {
  if (event.target !== part) return;
  const selection = getSelection();
  const inUse = pressed || (!selection.isCollapsed && part.contains(selection.anchorNode));
  if (inUse || lastSeen.get(part) === event.detail.serverResponse) event.detail.shouldSwap = false;
  else lastSeen.set(part, event.detail.serverResponse);
});

document.addEventListener("htmx:afterRequest", ({ detail }) => {
  const trouble = document.getElementById("trouble");
  if (detail.successful) trouble.hidden = true;
});
for (const type of ["htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(type, ({ detail }) =>
    Object.assign(document.getElementById("trouble"), { hidden: false, textContent: detail.xhr.responseText || "Spillway does not answer. Is it still running?" }));
}

function dress() {
  for (const time of all("time")) {
    time.title = time.dateTime;
    time.textContent = new Date(time.dateTime).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });
  }
  for (const cell of all("table.data td:not([title])")) {
    if (cell.textContent.length > 30 && !cell.children.length) cell.title = cell.textContent;
  }
  all(".diagram").forEach((diagram) => {
    const box = diagram.querySelector("[aria-current], [aria-pressed=true]");
    if (box) diagram.scrollTop = box.offsetTop - diagram.clientHeight / 2;
  });
}

document.addEventListener("htmx:afterSwap", dress);
dress();
all(".reject mark").forEach((mark) => (mark.parentElement.scrollTop = mark.offsetTop - 80));
