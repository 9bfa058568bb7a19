// A slider holds the answers at all of its steps, so that moving it asks nothing of the server.

import { ask } from "./ask.js";

// What a sweep over some spans depends on: the design without their keys.
export function subjectOf(design, spans) {
  return JSON.stringify([spans, Object.entries(design).filter(([key]) => !spans.some((span) => span.key === key))]);
}

export class Slider {
  constructor(element) {
    this.element = element;
    [this.key, this.value, this.range, this.start, this.stop] = element.children;
  }

  get span() {
    return { key: this.key.value, start: this.start.value, stop: this.stop.value };
  }

  set span({ key = "", start = "", stop = "" }) {
    if (![...this.key.options].some((option) => option.value === key)) this.key.add(new Option(key, key));
    [this.key.value, this.start.value, this.stop.value] = [key, start, stop];
  }

  // Until the server has said which values it takes.
  suspend() {
    this.range.disabled = true;
    this.number = undefined;
  }

  show(keys, { span, texts, numbers, nearest, text, number }) {
    this.key.replaceChildren(...Object.entries(keys).map(([key, label]) => new Option(label, key)));
    Object.assign(this, { span, texts, numbers });
    Object.assign(this.range, { max: texts.length - 1, disabled: false });
    this.range.value = nearest;
    this.showValue(text, number);
  }

  showValue(text, number) {
    this.value.textContent = this.range.ariaValueText = text;
    this.number = number;
  }

  // Takes the value under the thumb, and gives it as the form's text.
  take() {
    this.showValue(this.texts[this.range.value], this.numbers[this.range.value]);
    return this.texts[this.range.value];
  }

  isSolvedFor(design) {
    const isSolved = this.subject === subjectOf(design, [this.span]);
    this.element.classList.toggle("solved", isSolved);
    return isSolved;
  }

  async solve(design, signal) {
    if (this.isSolvedFor(design)) return;
    const spans = [this.span];
    this.steps = (await ask("steps", { design, spans }, signal)).steps;
    this.subject = subjectOf(design, spans);
    this.isSolvedFor(design);
  }

  // The answer under the thumb, if it is known.
  step(design) {
    return this.isSolvedFor(design) ? this.steps[this.range.value] : undefined;
  }
}
