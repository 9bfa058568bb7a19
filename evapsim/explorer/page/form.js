// The form holds the design. It also keeps what was typed into alternatives and tables that are now switched off.

export const form = document.getElementById("form");
const all = (selector) => [...form.querySelectorAll(selector)];
const controls = () => all("[name]:not(.chosen)");
const textOf = (control) => (control.type === "checkbox" && !control.checked ? "" : control.value);
const named = (list) => Object.fromEntries(list.map((each) => [each.name, textOf(each)]).filter(([, text]) => text));

export const everythingTyped = () => named(controls());
export const design = () => named(all("[name]:enabled:not(.choice)"));

export function fill(texts) {
  for (const control of controls()) {
    if (control.type === "checkbox") control.checked = control.name in texts;
    else control.value = texts[control.name] ?? (control.matches(".choice") ? control.options[0].value : "");
  }
  arrange();
}

export function set(key, text) {
  form.elements[key].value = text;
}

// Show the chosen alternatives, the tables that are on, and every rare field that holds something.
export function arrange() {
  for (const each of all(".alternative")) {
    each.disabled = each.dataset.key !== each.parentElement.querySelector(".choice").value;
  }
  for (const each of all(".switch")) each.closest("fieldset").disabled = !each.checked;
  for (const each of all(".rare")) {
    each.classList.toggle("given", [...each.querySelectorAll("[name]")].some(textOf));
  }
}

// Puts each problem beside its field, and returns for each a link that leads there.
export function showProblems(problems) {
  for (const each of all(".problem")) each.textContent = "";
  for (const each of all("[aria-invalid]")) each.removeAttribute("aria-invalid");
  return problems.map(({ key, text }) => {
    const field = document.getElementById(`field:${key}`);
    const beside = document.getElementById(`problem:${key}`);
    beside.textContent = `${beside.textContent}\n${text}`.trim();
    field?.setAttribute("aria-invalid", "true");
    // What a whole table lacks may be one of its rare keys.
    if (key && !field) beside.parentElement.querySelector(".more").ariaExpanded = "true";
    return Object.assign(document.createElement("a"), { textContent: text, href: `#${(field ?? beside).id}` });
  });
}

form.addEventListener("submit", (event) => event.preventDefault());
for (const button of all(".more")) {
  button.addEventListener("click", () => (button.ariaExpanded = String(button.ariaExpanded !== "true")));
}
