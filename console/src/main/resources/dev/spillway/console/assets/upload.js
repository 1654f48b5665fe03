// Uploads. The file is the request's body, so neither side holds it in memory. Several go as one tar archive.
"use strict";

const utf8 = (text) => new TextEncoder().encode(text);
const padding = (size) => new Uint8Array(-size & 511);

function tarHeader(type, size) {
  const header = new Uint8Array(512);
  const put = (at, text) => header.set(utf8(text), at);
  const octal = (number, digits) => number.toString(8).padStart(digits, "0");
  put(0, "member");
  [100, 108, 116].forEach((at) => put(at, octal(0, 7)));
  put(124, octal(size, 11));
  put(136, octal(0, 11));
  put(148, " ".repeat(8) + type);
  put(257, "ustar\0" + "00");
  put(148, octal(header.reduce((sum, byte) => sum + byte), 6) + "\0");
  return header;
}

// A line of an extended header starts with its own length, those digits included.
function paxLine(key, value) {
  const rest = utf8(` ${key}=${value}\n`).length;
  return `${rest + String(rest + String(rest).length).length} ${key}=${value}\n`;
}

// Each member has its name and size in an extended header, which has room for any.
function tar(members) {
  const parts = members.flatMap(({ path, file }) => {
    const extended = utf8(paxLine("path", path) + paxLine("size", file.size));
    const size = file.size < 8 ** 11 ? file.size : 0;
    return [tarHeader("x", extended.length), extended, padding(extended.length), tarHeader("0", size), file, padding(file.size % 512)];
  });
  return new Blob([...parts, new Uint8Array(1024)]);
}

// One file goes as it is. An archive is named for the folder, or else for the first file.
function bundle(members) {
  if (members.length === 1) return [members[0].file.name, members[0].file];
  const first = members.map(({ path }) => path).sort()[0];
  const name = first.includes("/") ? first.split("/")[0] : `${first} and ${members.length - 1} more`;
  return [name + ".tar", tar(members)];
}

async function membersOf(entry) {
  if (entry.isFile) return [{ path: entry.fullPath.slice(1), file: await new Promise((done, fail) => entry.file(done, fail)) }];
  const [reader, members] = [entry.createReader(), []];
  for (let some; (some = await new Promise((done, fail) => reader.readEntries(done, fail))).length; ) {
    members.push(...(await Promise.all(some.map(membersOf))).flat());
  }
  return members;
}

function upload(box, members) {
  if (box.ariaBusy === "true") return;
  const [progress, output] = [box.querySelector("progress"), box.querySelector("output")];
  const buttons = box.closest("form") ? all("button", box.closest("form")) : [];
  const show = (busy, text, wrong = false) => {
    box.ariaBusy = String(busy);
    progress.hidden = !busy;
    buttons.forEach((button) => (button.disabled = busy));
    output.textContent = text;
    output.classList.toggle("wrong", wrong);
  };
  if (!members.length) return show(false, "There is no file in it.", true);
  const [name, content] = bundle(members);
  const request = new XMLHttpRequest();
  request.open("POST", "/api/v1/uploads?name=" + encodeURIComponent(name));
  request.setRequestHeader("Content-Type", "application/octet-stream");
  request.responseType = "json";
  request.upload.onprogress = (event) => (progress.value = event.total ? event.loaded / event.total : 1);
  request.onerror = () => show(false, "The upload broke off. Is it within the setting console.upload_size?", true);
  request.onload = () => {
    if (request.status !== 201) return show(false, request.response?.detail ?? request.statusText, true);
    show(false, name);
    if (box.dataset.upload === "import") {
      return location.assign("/import?" + new URLSearchParams({ source: request.response.source, feed: box.dataset.feed ?? "" }));
    }
    box.querySelector("[type=hidden]").value = request.response.source;
    const field = box.closest("form").querySelector("[name='p.name'][required]");
    if (field && !field.value) field.value = name;
  };
  show(true, `Uploading ${members.length === 1 ? name : members.length + " files"}…`);
  request.send(content);
}

const chosen = (files) => [...files].map((file) => ({ path: file.webkitRelativePath || file.name, file }));

on("change", "[data-upload] [type=file]", (input) => upload(input.closest("[data-upload]"), chosen(input.files)));
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, async (event) => {
    const box = document.querySelector(".drop");
    if (!box) return;
    event.preventDefault();
    box.classList.toggle("over", type === "dragover");
    if (type !== "drop") return;
    const entries = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
    upload(box, entries.length ? (await Promise.all(entries.map(membersOf))).flat() : chosen(event.dataTransfer.files));
  });
}
