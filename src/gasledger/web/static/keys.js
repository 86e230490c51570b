// The desk from the keyboard. Every page also works without this, by Tab and Enter.
const BOXES = "input:not([type=hidden]), select, textarea";

// A key outside any box goes to the search box, or to whatever has that key as its `data-key`.
function pressByKey(event) {
  const target = event.key === "/"
    ? document.querySelector("#q") ?? document.querySelector("#find")
    : [...document.querySelectorAll("[data-key]")].find((each) => each.dataset.key === event.key);
  if (!target) return;
  event.preventDefault();
  if (target.matches(BOXES)) target.focus();
  else target.click();
}

// Ctrl+Enter presses the main button of the form that has the focus, or else of the plan.
function send(event) {
  const form = event.target.closest("main form") ?? document.querySelector("form.decide");
  const button = form?.querySelector("button:not(.plain):not([hidden])") ?? form?.querySelector("button:not([name=edit])");
  if (!button) return;
  event.preventDefault();
  button.click();
}

document.addEventListener("keydown", (event) => {
  // A held key must not carry on from a form through its plan, and Enter also ends a conversion to kanji.
  if (event.repeat || event.isComposing || event.altKey) return;
  if (event.ctrlKey || event.metaKey) {
    if (event.key === "Enter") send(event);
  } else if (!event.target.matches(BOXES)) pressByKey(event);
  else if (event.key === "Escape") event.target.blur();
});

function isInView(box) {
  return box.checkVisibility() && box.getBoundingClientRect().bottom < innerHeight;
}

// A form opens at its first empty box, unless the page has put the focus or the view elsewhere.
if (!document.querySelector("[autofocus]") && !location.hash) {
  const empty = [...document.querySelectorAll(`form.entry :is(${BOXES})`)].filter((box) => !box.value && isInView(box));
  (empty.find((box) => box.ariaRequired) ?? empty[0])?.focus();
}
// As after a Tab, typing replaces what the box opened with.
document.querySelector("form.entry input[autofocus]")?.select();
