// A mapping's YAML: colours, line numbers, and the line of a fault. The text area lies over a coloured copy.
"use strict";

const QUOTED = String.raw`"(?:[^"\\\n]|\\.)*"|'[^'\n]*'`;
const YAML_TOKEN = new RegExp(
  String.raw`(?<comment>(?<!\S)#.*)|(?<name>(?:${QUOTED}|[^\s"'{}\[\],#][^\s{}\[\],]*?)(?=:(?:\s|$)))|(?<text>${QUOTED})|(?<word>(?<=: )(?:true|false|\d+)(?=[,}\s]|$))`,
  "g");

function colour(pre, yaml) {
  const parts = document.createDocumentFragment();
  let end = 0;
  for (const token of yaml.matchAll(YAML_TOKEN)) {
    const kind = Object.keys(token.groups).find((name) => token.groups[name]);
    parts.append(yaml.slice(end, token.index), Object.assign(document.createElement("span"), { textContent: token[0], className: "yaml-" + kind }));
    end = token.index + token[0].length;
  }
  parts.append(yaml.slice(end) + "\n");
  pre.replaceChildren(parts);
}

function dressEditor() {
  const area = document.getElementById("yaml");
  if (!area) return;
  const faulty = Number(document.querySelector("[data-line]")?.dataset.line);
  const [gutter, copy] = [area.closest(".code").querySelector(".gutter"), area.previousElementSibling];
  gutter.replaceChildren(
    ...area.value.split("\n").map((line, index) =>
      Object.assign(document.createElement("div"), { textContent: index + 1, className: index + 1 === faulty ? "faulty" : "" })));
  colour(copy, area.value);
  area.ariaInvalid = String(faulty > 0);
  area.onscroll = () => {
    gutter.scrollTop = copy.scrollTop = area.scrollTop;
    copy.scrollLeft = area.scrollLeft;
  };
  area.onscroll();
}

on("input", "#yaml", dressEditor);
on("click", "[data-line]", (button) => {
  document.getElementById("mapping-tab")?.click();
  const area = document.getElementById("yaml");
  const lines = area.value.split("\n").slice(0, Number(button.dataset.line));
  const end = lines.join("\n").length;
  area.focus();
  area.setSelectionRange(end - lines.at(-1).length, end);
  area.scrollTop = (lines.length - 4) * parseFloat(getComputedStyle(area).lineHeight);
});

document.addEventListener("htmx:afterSwap", dressEditor);
dressEditor();
all("[data-yaml]").forEach((pre) => colour(pre, pre.textContent));
