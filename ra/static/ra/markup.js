// Helps with the tags for italics, subscripts and superscripts, which can also be typed.

const TAGS = { i: "Italic", sub: "Subscript", sup: "Superscript" };
const BLOCKS = /^(P|DIV|LI|H[1-6]|BR)$/;

function replaceSelection(input, text) {
  input.focus();
  // Unlike setRangeText, this can be undone.
  if (!document.execCommand("insertText", false, text)) input.setRangeText(text, input.selectionStart, input.selectionEnd, "end");
}

function wrap(input, tag) {
  const { selectionStart: start, selectionEnd: end } = input;
  replaceSelection(input, `<${tag}>${input.value.slice(start, end)}</${tag}>`);
  input.setSelectionRange(start + tag.length + 2, end + tag.length + 2);
}

// The page's policy keeps a style attribute from being applied, so its text is read.
function tagOf(element) {
  const style = element.getAttribute("style") ?? "";
  if (element.matches("i, em") || /font-style:\s*italic/.test(style)) return "i";
  if (element.matches("sub") || /vertical-align:\s*sub/.test(style)) return "sub";
  if (element.matches("sup") || /vertical-align:\s*super/.test(style)) return "sup";
  return "";
}

function typed(node, between) {
  if (node.nodeType === Node.TEXT_NODE) return node.data.replace(/[ \t\r\n]+/g, " ");
  if (node.nodeType !== Node.ELEMENT_NODE || node.matches("style, script")) return "";
  let text = [...node.childNodes].map((child) => typed(child, between)).join("");
  const tag = tagOf(node);
  if (tag) text = text.replace(/[^\n]*\S[^\n]*/g, (line) => `<${tag}>${line}</${tag}>`);
  return BLOCKS.test(node.tagName) ? text + between : text;
}

// Text from a word processor or a web page keeps its italics and its paragraphs.
function paste(event) {
  const input = event.target;
  const html = event.clipboardData.getData("text/html");
  if (!html) return;
  let between = " ";
  if (input.matches("textarea")) between = input.name === "references" ? "\n" : "\n\n";
  const body = new DOMParser().parseFromString(html, "text/html").body;
  event.preventDefault();
  replaceSelection(input, typed(body, between).replace(/ *\n\s*/g, between).trim());
}

for (const input of document.querySelectorAll("[data-markup]")) {
  const buttons = Object.assign(document.createElement("span"), { className: "markup" });
  for (const [tag, label] of Object.entries(TAGS)) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "link", textContent: label, tabIndex: -1 });
    button.addEventListener("mousedown", (event) => event.preventDefault());
    button.addEventListener("click", () => wrap(input, tag));
    buttons.append(button);
  }
  input.before(buttons);
  input.addEventListener("paste", paste);
  input.addEventListener("keydown", (event) => {
    if (event.key !== "i" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    wrap(input, "i");
  });
}
