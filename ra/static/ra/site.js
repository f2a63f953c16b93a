// Conveniences only: every page works without this file.

for (const button of document.querySelectorAll("[data-copy]")) {
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(document.getElementById(button.dataset.copy).textContent);
    button.textContent = "Copied";
  });
}

for (const form of document.querySelectorAll("[data-confirm]")) {
  form.addEventListener("submit", (event) => confirm(form.dataset.confirm) || event.preventDefault());
}

for (const form of document.querySelectorAll("[data-busy]")) {
  const button = form.querySelector("button");
  const label = button.textContent;
  form.addEventListener("submit", () => Object.assign(button, { disabled: true, textContent: form.dataset.busy }));
  addEventListener("pageshow", () => Object.assign(button, { disabled: false, textContent: label }));
}

for (const zone of document.querySelectorAll(".drop")) {
  for (const name of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(name, (event) => {
      event.preventDefault();
      zone.classList.toggle("over", name === "dragover");
      if (name === "drop") zone.querySelector("input").files = event.dataTransfer.files;
    });
  }
}

async function follow(element) {
  const bar = element.querySelector("progress");
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, bar ? 700 : 3000));
    const state = await fetch(element.dataset.progress).then((answer) => answer.json()).catch(() => null);
    if (!state) continue;
    // A reload would throw away what is being typed.
    if (!state.waiting && !document.activeElement.matches("input, textarea")) return location.reload();
    if (bar && state.done) {
      if (state.total) Object.assign(bar, { max: state.total, value: state.done });
      const total = state.total ? ` of ${state.total.toLocaleString("en")}` : "";
      bar.labels[0].textContent = `${state.done.toLocaleString("en")}${total} done`;
    }
  }
}

// Of a list, the oldest that waits is the next to finish.
const waiting = [...document.querySelectorAll("[data-progress]")].pop();
if (waiting) follow(waiting);
