// The import page: its tabs, the chosen table, and the key.
"use strict";

on("click", "[role=tab]", (chosen) =>
  all("[role=tab]").forEach((tab) => {
    tab.ariaSelected = String(tab === chosen);
    document.getElementById(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
  }));

on("click", "[data-table]", ({ dataset: { table }, form }) => {
  form.elements.table.value = table;
  all("[data-table]").forEach((box) => (box.ariaPressed = String(box.dataset.table === table)));
  all("[data-sheet]").forEach((sheet) => (sheet.hidden = sheet.dataset.sheet !== table));
});

// Several columns make one composite key.
on("click", "[data-key]", ({ dataset: { key } }) => {
  const had = all("#keys [name=key]").find((input) => input.value === key);
  if (had) had.remove();
  else document.getElementById("keys").append(Object.assign(document.createElement("input"), { type: "hidden", name: "key", value: key }));
  htmx.trigger("#editor", "reread");
});

on("click", "#again", () => {
  document.getElementById("start").value = "";
  htmx.trigger("#editor", "reread");
});

const isEdited = () => all("#yaml").some((area) => area.value !== area.defaultValue);
on("htmx:confirm", "#editor", (editor, event) => {
  if (isEdited() && !confirm("Start over, and lose your changes to the mapping?")) event.preventDefault();
});

// While the source is read again, the mapping in the form is not the one that would be loaded.
for (const type of ["htmx:beforeRequest", "htmx:afterRequest"]) {
  on(type, "#editor", () => {
    const busy = type === "htmx:beforeRequest";
    all("#yaml").forEach((area) => (area.readOnly = busy));
    all("[data-needs-mapping], [data-key]").forEach((button) => (button.disabled = busy));
    document.getElementById("bench").classList.toggle("busy", busy);
  });
}

// Records that could not be read had no say in the inferred mapping.
on("change", "#bench [name=encoding], #bench [name=repair]", () => {
  if (!isEdited() && !document.getElementById("start").value) htmx.trigger("#editor", "reread");
});

// A dry run is only true of the form that it was made from.
for (const type of ["input", "reread"]) {
  on(type, "#bench", (form, event) => {
    if (event.target.name === "undo_on_failure") return;
    all("#dry-run, #forecast").forEach((asker) => htmx.trigger(asker, "htmx:abort"));
    all("#outcome, #forecast").forEach((answer) => answer.replaceChildren());
  });
}
on("htmx:beforeSwap", "#outcome", () => document.getElementById("forecast")?.replaceChildren());
