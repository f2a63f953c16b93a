"""Compares a page with the same page in a browser that runs no scripts."""

# What scripts may add or work, since it only saves steps that can be taken without it.
CONVENIENCES = (
    # The buttons that type tags, and those that copy.
    ".markup, [data-copy]",
    # In Django's admin: further blank rows, and ticking a whole list.
    ".add-row, .inline-deletelink, #action-toggle, .action-counter",
    # The API's console. Its page says that it needs scripts, and leads to one that does not.
    "#swagger",
)
_SURVEY = """leftOut => {
    for (const one of document.querySelectorAll(leftOut)) one.remove();
    for (const one of document.querySelectorAll("details")) one.open = true;
    const controls = [...document.querySelectorAll("a, button, input, select, textarea")]
        .filter(one => one.checkVisibility({visibilityProperty: true}));
    const name = one => [
        one.localName, one.getAttribute("href"), one.name, one.matches("a, button") && one.innerText
    ].filter(Boolean).join(" ");
    const works = one => {
        if (one.matches("a")) return !/^(#?$|javascript:)/.test(one.getAttribute("href") ?? "");
        if (one.readOnly) return true;
        if (!one.form || one.type === "button") return false;
        return [...one.form.elements].some(other => other.type === "submit")
            && Boolean(one.name || one.type === "submit");
    };
    return {
        offered: [...document.body.innerText.split(/\\s+/), ...controls.map(name)],
        dead: controls.filter(one => !works(one)).map(name),
    };
}"""
# These differ from one request to the next.
_CHANGING = "#secret"


def faults_without_scripts(page, plain_page, name):
    """The words, links and controls that only `page` shows, and those that do nothing in the other."""
    plain_page.set_viewport_size(page.viewport_size)
    scripted = page.evaluate(_SURVEY, ", ".join((*CONVENIENCES, _CHANGING)))
    plain = plain_page.evaluate(_SURVEY, _CHANGING)
    faults = []
    if missing := set(scripted["offered"]) - set(plain["offered"]) - {""}:
        faults.append(f"{name} has only with scripts: {', '.join(sorted(missing))}")
    if plain["dead"]:
        faults.append(f"{name} has controls that need a script: {', '.join(plain['dead'])}")
    return faults
