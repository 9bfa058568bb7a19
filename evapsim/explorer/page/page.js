// What happens after an edit: a first look, the full run, the sliders' steps and the map, each shown as it comes.

import { ask, attempt, problem } from "./ask.js";
import { arrange, design, everythingTyped, fill, form, set, showProblems } from "./form.js";
import { drawMap, drawProfiles, markOnMap } from "./plots.js";
import { Slider, subjectOf } from "./sliders.js";

const byId = (id) => document.getElementById(id);
const say = (id, text) => (byId(id).textContent = text);
const sliders = [...document.querySelectorAll(".slider")].map((element) => new Slider(element));
const spans = () => sliders.map((slider) => slider.span);
const STATUS = {
  old: "Solving…",
  step: "Preview; the verdict follows",
  look: "First look; checking…",
  judged: "",
  wrong: "Old answer",
};

// All that a reload must keep, beside the form and the sliders. `answer` is the last good one.
const kept = { name: "", answer: {}, pinned: null };
let work = new AbortController();
let map = {};

function save() {
  sessionStorage.setItem(location.pathname, JSON.stringify({ ...kept, controls: everythingTyped(), spans: spans() }));
}

// The style sheet fades whatever is not yet of the present design.
function enter(stage) {
  document.body.dataset.stage = stage;
  say("status", STATUS[stage]);
  say("glance", [kept.answer.glance, STATUS[stage]].filter(Boolean).join(" · "));
  byId("pin").disabled = stage !== "judged";
}

// The HTML comes from the server's templates, which escape all text.
function show(answer, stage) {
  for (const part of ["verdict", "figures", "checks"]) {
    if (part in answer) byId(part).innerHTML = answer[part];
  }
  Object.assign(kept.answer, answer);
  drawProfiles(kept.answer.profiles, kept.pinned);
  enter(stage);
}

function showPinned() {
  const { pinned } = kept;
  byId("pinned").hidden = !pinned;
  if (!pinned) return;
  const now = design();
  const changed = Object.keys({ ...pinned.design, ...now }).filter((key) => pinned.design[key] !== now[key]);
  const changes = changed.map((key) => `${key.replace(/[._]/g, " ")}: ${pinned.design[key] ?? "none"} → ${now[key] ?? "none"}`);
  say("pinned-title", `Pinned: ${pinned.title}`);
  say("changes", changes.length > 6 ? `${changes.length} keys differ.` : changes.join("; ") || "Now change the design.");
  byId("pinned-figures").innerHTML = pinned.answer.verdict + pinned.answer.figures;
}

// Ends all work on the design before, and marks what was drawn for it.
function outdate() {
  work.abort();
  work = new AbortController();
  document.body.ariaBusy = "true";
  for (const slider of sliders) slider.isSolvedFor(design());
  byId("over").classList.toggle("old", map.subject !== subjectOf(design(), spans()));
  showPinned();
}

// From the stage "old" it starts with a first look. A slider's step, or a verdict, has shown that much already.
async function solve(stage = "old") {
  outdate();
  const [{ signal }, asked] = [work, { design: design() }];
  say("title", asked.design.title ?? kept.name);
  document.title = `${byId("title").textContent} · evapsim`;
  for (const id of ["notice", "slider-problem"]) say(id, "");
  enter(stage);
  save();
  await attempt(async () => {
    if (stage === "old") show(await ask("look", asked, signal), "look");
    byId("problems").replaceChildren(...showProblems([]));
    const areSlidersSound = await placeSliders(asked, signal);
    if (stage !== "judged") show(await ask("run", asked, signal), "judged");
    save();
    if (areSlidersSound) await solveSweeps(asked, signal);
  }, ({ list }) => {
    byId("problems").replaceChildren(...showProblems(list));
    say("slider-problem", "");
    enter("wrong");
  });
  if (!signal.aborted) document.body.ariaBusy = "false";
}

async function placeSliders(asked, signal) {
  await attempt(async () => {
    const reply = await ask("sliders", { ...asked, spans: spans() }, signal);
    sliders.forEach((slider, place) => slider.show(reply.keys, reply.sliders[place]));
    markDesign();
  }, ({ message }) => say("slider-problem", message));
  return !byId("slider-problem").textContent;
}

async function solveSweeps(asked, signal) {
  const subject = subjectOf(asked.design, spans());
  const isMapped = map.subject === subject;
  if (!isMapped) say("map-note", "Solving the sliders and the map…");
  for (const slider of sliders) {
    await attempt(() => slider.solve(asked.design, signal), ({ message }) => say("slider-problem", message));
  }
  await attempt(async () => {
    if (!isMapped) {
      map = { ...(await ask("map", { ...asked, spans: spans() }, signal)), subject };
      byId("over").className = "card";
      drawMap(map, takeFromMap);
    }
    const other = map.gain === kept.answer.gain ? "" : ` The verdict goes by another measure: ${kept.answer.gain}.`;
    const beyond = map.outside.flat().every(Boolean) ? " All of it is beyond the models' range." : "";
    say("map-title", map.title);
    say("map-note", `Click to take a design. The map has no band.${beyond}${other}`);
    byId("over").className = "card";
    markDesign();
  }, ({ message }) => {
    say("map-title", "Map");
    say("map-note", message);
    byId("over").classList.add("empty");
  });
}

function markDesign() {
  const numberOn = (axis) => sliders.find((slider) => slider.span.key === axis?.key)?.number;
  markOnMap(numberOn(map.across), numberOn(map.up));
}

function takeFromMap(texts) {
  if (!Object.keys(texts).every((key) => key in design())) return;
  for (const [key, text] of Object.entries(texts)) set(key, text);
  solve();
}

function open({ name, controls, spans = [{}, {}], answer = {}, pinned = kept.pinned }) {
  Object.assign(kept, { name, answer: {}, pinned });
  fill(controls);
  sliders.forEach((slider, place) => {
    slider.span = spans[place];
    slider.suspend();
  });
  byId("over").classList.add("empty");
  say("map-title", "Map");
  say("map-note", "");
  show({ verdict: "", figures: "", checks: "", ...answer }, "old");
  solve();
}

// These wait for no sweep: it is dropped, and taken up again afterwards.
async function beforeAllElse(errand) {
  outdate();
  const { signal } = work;
  let message = "";
  await attempt(() => errand(signal), (problems) => ({ message } = problems));
  if (!signal.aborted) solve(document.body.dataset.stage === "judged" ? "judged" : "old");
  if (message) say("notice", message);
}

async function upload(file, signal) {
  const most = Number(byId("upload").dataset.mostBytes);
  if (file.size > most) throw problem(`${file.name}: too large. Give a file of at most ${most / 1e6} MB.`);
  open(await ask(`upload?name=${encodeURIComponent(file.name)}`, file, signal));
}

async function download(suffix) {
  const href = URL.createObjectURL(await ask(`download.${suffix}`, { design: design() }));
  Object.assign(document.createElement("a"), { href, download: `${kept.name}.${suffix}` }).click();
  URL.revokeObjectURL(href);
}

function pin(pinned) {
  kept.pinned = pinned;
  showPinned();
  drawProfiles(kept.answer.profiles, pinned);
  save();
}

for (const slider of sliders) {
  slider.range.addEventListener("input", () => {
    set(slider.span.key, slider.take());
    outdate();
    const step = slider.step(design());
    if (step) show(step, "step");
    else enter("old");
    markDesign();
  });
  // A thumb that is let go where it was picked up gives no "change".
  for (const release of ["change", "pointerup"]) {
    slider.range.addEventListener(release, () => {
      if (["old", "step"].includes(document.body.dataset.stage)) solve(document.body.dataset.stage);
    });
  }
  for (const control of [slider.key, slider.start, slider.stop]) {
    control.addEventListener("change", () => {
      if (control === slider.key) slider.span = { key: control.value };
      slider.suspend();
      solve(document.body.dataset.stage === "judged" ? "judged" : "old");
    });
  }
}
form.addEventListener("input", save);
form.addEventListener("change", ({ target }) => {
  arrange();
  // A slider's range is laid anew around a value that is typed.
  for (const slider of sliders) {
    if (slider.span.key === target.name) slider.span = { key: target.name };
    if (slider.span.key === target.name || !(slider.span.key in design())) slider.suspend();
  }
  solve();
});
byId("example").addEventListener("change", ({ target: { value } }) => {
  if (value) beforeAllElse(async (signal) => open(await ask("example", { example: value }, signal)));
});
// So that the same example can be chosen again.
byId("example").addEventListener("blur", ({ target }) => (target.value = ""));
byId("open").addEventListener("click", () => byId("upload").click());
byId("upload").addEventListener("change", ({ target }) => {
  const [file] = target.files;
  target.value = "";
  if (file) beforeAllElse((signal) => upload(file, signal));
});
for (const button of document.querySelectorAll("[data-suffix]")) {
  button.addEventListener("click", () => beforeAllElse(() => download(button.dataset.suffix)));
}
byId("pin").addEventListener("click", () => pin({ title: byId("title").textContent, design: design(), answer: { ...kept.answer } }));
byId("unpin").addEventListener("click", () => pin(null));
form.elements.fluid.addEventListener("focus", () => attempt(async () => {
  byId("fluids").replaceChildren(...(await ask("fluids", {})).names.map((name) => new Option(name)));
}, ({ message }) => say("notice", message)), { once: true });

open(JSON.parse(sessionStorage.getItem(location.pathname) ?? byId("start").textContent));
