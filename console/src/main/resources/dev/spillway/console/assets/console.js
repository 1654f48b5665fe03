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

// Uploads. The file is the request's body, so neither side holds it in memory.

function upload(box, file) {
  if (!file || box.ariaBusy === "true") return;
  const [progress, output] = [box.querySelector("progress"), box.querySelector("output")];
  const buttons = box.closest("form") ? all("button", box.closest("form")) : [];
  const show = (busy, text, wrong = false) => {
    box.ariaBusy = String(busy);
    progress.hidden = !busy;
    buttons.forEach((button) => (button.disabled = busy));
    output.textContent = text;
    output.classList.toggle("wrong", wrong);
  };
  const request = new XMLHttpRequest();
  request.open("POST", "/api/v1/uploads?name=" + encodeURIComponent(file.name));
  request.setRequestHeader("Content-Type", "application/octet-stream");
  request.responseType = "json";
  request.upload.onprogress = (event) => (progress.value = event.total ? event.loaded / event.total : 1);
  request.onerror = () => show(false, "The upload broke off. Is it a file, and within console.upload_size?", true);
  request.onload = () => {
    if (request.status !== 201) return show(false, request.response?.detail ?? request.statusText, true);
    show(false, file.name);
    if (box.dataset.upload === "import") return location.assign("/import?source=" + encodeURIComponent(request.response.source));
    box.querySelector("[type=hidden]").value = request.response.source;
    const name = box.closest("form").querySelector("[name='p.name'][required]");
    if (name && !name.value) name.value = file.name;
  };
  show(true, "Uploading " + file.name + "…");
  request.send(file);
}

on("change", "[data-upload] [type=file]", (input) => upload(input.closest("[data-upload]"), input.files[0]));
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    const box = document.querySelector(".drop");
    if (!box) return;
    event.preventDefault();
    box.classList.toggle("over", type === "dragover");
    if (type === "drop") upload(box, event.dataTransfer.files[0]);
  });
}

// The mapping's editor

function numberLines() {
  const area = document.getElementById("yaml");
  if (!area) return;
  const faulty = Number(document.querySelector("[data-line]")?.dataset.line);
  const gutter = area.previousElementSibling;
  gutter.replaceChildren(
    ...area.value.split("\n").map((line, index) =>
      Object.assign(document.createElement("div"), { textContent: index + 1, className: index + 1 === faulty ? "faulty" : "" })));
  area.ariaInvalid = String(faulty > 0);
  area.onscroll = () => (gutter.scrollTop = area.scrollTop);
  area.onscroll();
}

const isEdited = () => all("#yaml").some((area) => area.value !== area.defaultValue);
on("htmx:confirm", "#editor", (editor, event) => {
  if (isEdited() && !confirm("Start over, and lose your changes to the mapping?")) event.preventDefault();
});
on("htmx:beforeRequest", "#editor", () => all("#yaml").forEach((area) => (area.readOnly = true)));
on("htmx:afterRequest", "#editor", () => all("#yaml").forEach((area) => (area.readOnly = false)));

// Records that could not be read had no say in the inferred mapping.
on("change", "#bench [name=encoding], #bench [name=repair]", () => {
  if (!isEdited() && !document.getElementById("start").value) htmx.trigger("#editor", "reread");
});

on("input", "#yaml", numberLines);
on("click", "[data-line]", (button) => {
  const area = document.getElementById("yaml");
  const lines = area.value.split("\n").slice(0, Number(button.dataset.line));
  const end = lines.join("\n").length;
  area.focus();
  area.setSelectionRange(end - lines.at(-1).length, end);
  area.scrollTop = (lines.length - 4) * parseFloat(getComputedStyle(area).lineHeight);
});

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
  numberLines();
}

document.addEventListener("htmx:afterSwap", dress);
dress();
all(".reject mark").forEach((mark) => (mark.parentElement.scrollTop = mark.offsetTop - 80));
