// Passes what the user does to the server, and shows the HTML that comes back. All decisions are the server's.
import { patchChildren, unsent } from "./patch.js";

const page = document.getElementById("page");
const gone = document.getElementById("gone");
const told = document.getElementById("told");
let socket, sent, latest, toldTimer;
let isPressed = false;

function show() {
  // An older state would put back what the user has just changed, and a moving page would lose a click.
  if (!latest || latest.taken < sent || isPressed) return;
  const template = document.createElement("template");
  template.innerHTML = latest.html;
  patchChildren(page, template.content);
  document.title = latest.title;
  page.querySelector("dialog:not([open])")?.showModal();
  document.getElementById(latest.focus)?.focus();
  page.removeAttribute("aria-busy");
  latest = null;
}

function connect() {
  socket = new WebSocket(new URL("socket", location.href.replace("http", "ws")));
  sent = 0;
  socket.addEventListener("open", () => gone.close());
  socket.addEventListener("message", (event) => {
    const message = JSON.parse(event.data);
    latest = { ...message, focus: message.focus || latest?.focus };
    show();
  });
  socket.addEventListener("close", () => {
    if (!gone.open) gone.showModal();
    setTimeout(connect, 3000);
  });
}

function send(control, value = null) {
  if (socket.readyState !== WebSocket.OPEN) return;
  sent += 1;
  page.setAttribute("aria-busy", "true");
  socket.send(JSON.stringify([control, value]));
}

function tell(text, isError = false) {
  const toast = Object.assign(document.createElement("div"), { className: isError ? "toast error" : "toast" });
  toast.textContent = text;
  told.replaceChildren(...(text ? [toast] : []));
  clearTimeout(toldTimer);
  toldTimer = setTimeout(() => told.replaceChildren(), 12000);
}

function commit(box) {
  if (!box?.dataset.change || (box.type === "text" && !unsent.has(box))) return;
  unsent.delete(box);
  send(box.dataset.change, box.type === "checkbox" ? box.checked : box.value);
}

async function upload(files) {
  const refused = [];
  page.setAttribute("aria-busy", "true");
  for (const [name, file] of files.filter(([path]) => !/(^|\/)(\.|~\$)/.test(path))) {
    tell(`Adding ${name}…`);
    const address = `upload?name=${encodeURIComponent(name)}`;
    const answer = await fetch(address, { method: "POST", body: file }).catch(() => null);
    const reason = (await answer?.text()) ?? "It is too large, or cannot be opened. Copy it into the study's folder.";
    if (!answer?.ok) refused.push(`${name} was not added. ${reason}`);
  }
  tell("");
  send("files", refused);
}

async function filesIn(entry, path) {
  if (entry.isFile) return [[path, await new Promise((done) => entry.file(done))]];
  const reader = entry.createReader();
  const found = [];
  for (;;) {
    const batch = await new Promise((done) => reader.readEntries(done));
    if (!batch.length) return found;
    for (const inner of batch) found.push(...(await filesIn(inner, path ? `${path}/${inner.name}` : inner.name)));
  }
}

async function download(address) {
  tell("Preparing the file…");
  const answer = await fetch(address);
  if (!answer.ok) return tell(await answer.text(), true);
  const name = decodeURIComponent(answer.headers.get("Content-Disposition").split("''")[1]);
  const href = URL.createObjectURL(await answer.blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  return tell(`${name} is among your downloads.`);
}

/** Moves an edge of the window, or marks a span, until the pointer is let go. */
function drag(frame, edge, start) {
  const { left, width } = frame.getBoundingClientRect();
  const share = (event) => Math.min(Math.max((event.clientX - left) / width, 0), 1);
  const band = Object.assign(document.createElement("div"), { className: "selection" });
  const move = (event) => {
    const ends = [share(start), share(event)];
    if (edge) edge.style.left = `${100 * ends[1]}%`;
    else frame.append(band);
    band.style.cssText = `left: ${100 * Math.min(...ends)}%; right: ${100 - 100 * Math.max(...ends)}%`;
  };
  const finish = (event) => {
    removeEventListener("pointermove", move);
    band.remove();
    const hasMoved = Math.abs(event.clientX - start.clientX) > 3;
    if (!edge) send(frame.dataset.span, hasMoved ? [share(start), share(event)] : [0, 0]);
    else if (hasMoved) send(edge.dataset.drag, share(event));
  };
  addEventListener("pointermove", move);
  addEventListener("pointerup", finish, { once: true });
}

function shortcut(event) {
  const box = event.target;
  const key = event.key.toLowerCase() === "z" && event.shiftKey ? "y" : event.key.toLowerCase();
  const button = page.querySelector(`[data-key="${CSS.escape(key)}"]`);
  if (!button || gone.open || box.closest("form, [type=search]")) return;
  event.preventDefault(); // the browser's own undo would change a box without the study
  if (key === "z" && unsent.has(box)) {
    unsent.delete(box);
    box.value = box.defaultValue;
  } else {
    commit(box);
    send(button.dataset.click);
  }
}

function onKey(event) {
  const box = event.target;
  const rows = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
  if (event.ctrlKey || event.metaKey) {
    shortcut(event);
  } else if (rows && box.dataset.column) {
    const cells = Array.from(page.querySelectorAll(`[data-column="${box.dataset.column}"]`));
    event.preventDefault();
    commit(box);
    cells[cells.indexOf(box) + rows]?.select();
  } else if (event.key === "Enter" && box.type === "text") {
    commit(box);
  } else if (step && box.dataset.drag) {
    send(box.dataset.drag, Math.min(Math.max((Number(box.ariaValueNow) + step) / 100, 0), 1));
  }
}

function onClick(event) {
  const control = event.target.closest("[data-click], [data-pick], [data-copy], [data-download], [data-choose]");
  const data = control?.dataset ?? {};
  if (data.click) send(data.click, data.value);
  else if (data.pick) document.getElementById(data.pick).click();
  else if (data.copy) navigator.clipboard.writeText(data.copy).then(() => tell(data.told));
  else if (data.download) download(data.download);
  else if (data.choose && !event.target.matches("input")) send(data.choose);
}

function onPaste(event) {
  const box = event.target.closest("input:not([type=checkbox])");
  const control = (box ?? page.querySelector("main"))?.dataset.paste;
  const text = event.clipboardData.getData("text/plain");
  if (!control || gone.open || (box && !/[\t\n]/.test(text))) return;
  event.preventDefault();
  unsent.delete(box);
  if (control !== "file") send(control, text);
  else if (text.trim()) upload([["pasted.tsv", text.endsWith("\n") ? text : `${text}\n`]]);
  else upload(Array.from(event.clipboardData.files, (file) => [file.name, file]));
}

async function onDrop(event) {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  const files = Array.from(event.dataTransfer.files);
  const entries = Array.from(event.dataTransfer.items, (item) => item.webkitGetAsEntry()).filter(Boolean);
  if (!entries.some((entry) => entry.isDirectory)) return upload(files.map((file) => [file.name, file]));
  const found = await Promise.all(entries.map((entry) => filesIn(entry, entries.length > 1 ? entry.name : "")));
  return upload(found.flat());
}

/** Returns a file's path within the folder that was chosen. */
function nameOf(file) {
  return file.webkitRelativePath.replace(/^[^/]*\//, "") || file.name;
}

function onChange({ target }) {
  if (target.type !== "file") return commit(target);
  const files = Array.from(target.files, (file) => [nameOf(file), file]);
  target.value = "";
  return upload(files);
}

addEventListener("keydown", onKey);
addEventListener("click", onClick);
addEventListener("paste", onPaste);
addEventListener("drop", onDrop);
addEventListener("change", onChange);
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("beforeunload", () => unsent.has(document.activeElement) && commit(document.activeElement));
addEventListener("input", ({ target }) => {
  if (target.dataset.input) send(target.dataset.input, target.value);
  else if (target.type === "text" || target.form) unsent.add(target);
});
addEventListener("focusin", ({ target }) => {
  const row = target.dataset?.column && target.closest("tr:not(.selected)");
  if (row) send(row.dataset.choose);
  if (target.dataset?.column) target.select();
});
addEventListener("submit", (event) => {
  event.preventDefault();
  send(event.target.dataset.submit, Object.fromEntries(new FormData(event.target)));
});
addEventListener("pointerdown", (event) => {
  const frame = event.target.closest("[data-span]");
  isPressed = !event.target.closest("select") && event.button === 0;
  if (frame && isPressed) drag(frame, event.target.closest("[data-drag]"), event);
});
for (const name of ["pointerup", "pointercancel"]) {
  addEventListener(name, () => setTimeout(() => {
    isPressed = false;
    show();
  }));
}
document.addEventListener("cancel", (event) => {
  if (!event.target.matches("dialog")) return;
  event.preventDefault();
  if (event.target.dataset.cancel) send(event.target.dataset.cancel);
}, true);
connect();
