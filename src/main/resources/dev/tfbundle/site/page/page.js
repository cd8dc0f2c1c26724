"use strict";

// The clipboard API exists only over HTTPS and on loopback. Copying a selection works everywhere.
function copy(snippet, button) {
  getSelection().selectAllChildren(snippet);
  const copied = document.execCommand("copy");
  if (copied) {
    getSelection().removeAllRanges();
  }
  button.textContent = copied ? "Copied" : "Selected: copy it by hand";
  setTimeout(() => (button.textContent = "Copy"), 2500);
}

for (const snippet of document.querySelectorAll(".snippet pre")) {
  const button = document.createElement("button");
  button.type = "button";
  button.textContent = "Copy";
  button.setAttribute("aria-live", "polite");
  button.addEventListener("click", () => copy(snippet, button));
  snippet.after(button);
}

const filter = document.getElementById("filter");

// Returns how many of the entry's versions have every word.
function narrow(entry, words) {
  const name = entry.querySelector("h3").textContent.toLowerCase();
  const beyondName = words.filter((word) => !name.includes(word));
  let shown = 0;
  for (const release of entry.querySelectorAll(".release")) {
    const text = release.dataset.words.toLowerCase();
    release.hidden = !beyondName.every((word) => text.includes(word));
    shown += release.hidden ? 0 : 1;
  }
  const older = entry.querySelector(".older");
  if (older) {
    older.open = beyondName.length > 0;
    older.firstElementChild.hidden = older.open;
  }
  entry.hidden = shown === 0;
  return shown;
}

function applyFilter() {
  const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
  let total = 0;
  for (const list of document.querySelectorAll(".list")) {
    let shown = 0;
    for (const entry of list.querySelectorAll(".entry")) {
      shown += narrow(entry, words);
    }
    list.hidden = words.length > 0 && shown === 0;
    total += shown;
  }
  const count = total === 1 ? "1 version" : total + " versions";
  document.getElementById("matches").textContent = words.length ? (total ? count : "No match") : "";
}

filter.addEventListener("input", applyFilter);
document.getElementById("search").hidden = false;
