// The ten sliders of T/UWA 005.2-1 table 20.
import {byId, html, TypedBox} from './grade_dom.js';

const ZONES = [
  {zone: 'dark', title: 'Shadows and mid-tones', controls: [
    {name: 'dark_offset', label: 'Dark offset', hint: 'Where the dark zone ends: TH3'},
    {name: 'dark_brightness', label: 'Dark brightness', capped: true,
     hint: 'The slope at black: TH1_Y. The automatic slope is already the steepest, so this only darkens'},
    {name: 'dark_detail', label: 'Dark detail', hint: 'Lifts or lowers the middle of the dark zone: TH2_Y'},
    {name: 'mid_brightness', label: 'Mid brightness', hint: 'The height of the dark zone\'s end: TH3_Y'},
  ]},
  {zone: 'bright', title: 'Highlights', controls: [
    {name: 'bright_offset', label: 'Bright offset', hint: 'Where the bright zone starts: TH1_HIGH'},
    {name: 'bright_brightness', label: 'Bright brightness', hint: 'The height of the bright zone\'s start: TH1_HIGH_Y'},
    {name: 'bright_detail', label: 'Bright detail', hint: 'Lifts or lowers the middle of the bright zone: TH2_HIGH_Y'},
    {name: 'highlight', label: 'Highlight', hint: 'Where clipping starts: TH3_HIGH. Left clips more'},
  ]},
  {zone: 'colour', title: 'Saturation', shared: 'saturation', controls: [
    {name: 'overall', label: 'Overall saturation', hint: 'Acts wherever the curve darkens: gain 0'},
    {name: 'bright', label: 'Bright saturation', hint: 'Acts on light above the display\'s peak: gain 1'},
  ], note: 'Left keeps colour where the curve darkens; right takes it out. Both displays share these two.'},
];

class Control {
  #box;
  #keyHeld = false;
  // A drag, a held key or a double click is one gesture, and one step to undo.
  #gesture = null;
  #lastGesture = null;

  constructor({name, label, hint, capped}, shared, session) {
    Object.assign(this, {name, label, shared, session});
    const id = shared ? `${shared}_${name}` : name;
    this.slider = html('input', {type: 'range', id, 'aria-description': hint, min: -1, max: 1, step: 0.01});
    this.number = html('input', {type: 'text', id: `${id}-value`, inputmode: 'decimal', autocomplete: 'off',
                                 'aria-label': `${label}, value`});
    this.element = html('div', {class: capped ? 'control capped' : 'control', title: hint},
                        html('label', {for: id}, label), this.number, this.slider);
    this.#box = new TypedBox(this.number, (value) => this.#takeTyped(value));

    const on = (name, action) => this.slider.addEventListener(name, action);
    on('input', () => this.#move(this.slider.valueAsNumber));
    on('mousedown', ({detail: clicks}) => {
      if (clicks === 1) this.#lastGesture = null;
      this.#gesture ??= this.#lastGesture;
    });
    on('dblclick', () => {
      this.#gesture = this.#lastGesture;
      this.#set(0);
    });
    on('keydown', ({key}) => {
      this.#keyHeld = true;
      if (key === '0' || key === 'Delete') this.#set(0);
    });
    on('change', () => this.#keyHeld || this.#release());
    for (const end of ['keyup', 'pointerup', 'pointercancel', 'blur']) {
      on(end, () => {
        this.#keyHeld = false;
        this.#release();
      });
    }
  }

  get #group() { return this.shared ?? this.session.state.view.target; }

  show() {
    const {state} = this.session;
    const value = state.valueOf(this.#group, this.name);
    this.slider.value = value;
    this.slider.style.setProperty('--at', `${50 + 50 * value}%`);
    this.#box.show(value.toFixed(2));
    this.slider.disabled = this.number.disabled = !state.canEdit;
    this.element.classList.toggle('moved', value !== 0);
  }

  #move(value) {
    this.#gesture ??= crypto.randomUUID();
    this.session.move(this.#group, this.name, value, this.#gesture);
  }

  #release() {
    this.#lastGesture = this.#gesture ?? this.#lastGesture;
    this.#gesture = null;
    this.session.release();
  }

  #set(value) {
    this.#move(value);
    this.#release();
  }

  #takeTyped(value) {
    if (Math.abs(value) <= 1) {
      this.#set(Math.round(100 * value) / 100);
    } else {
      this.session.refuse(`${this.label} takes a number from −1 to 1.`);
    }
  }
}

export class Controls {
  #all = [];

  constructor(session) {
    for (const {zone, title, shared, controls, note} of ZONES) {
      const made = controls.map((control) => new Control(control, shared, session));
      byId('controls').append(html('fieldset', {class: zone}, html('legend', {}, title),
                                   ...made.map((control) => control.element),
                                   note ? html('p', {}, note) : ''));
      this.#all.push(...made);
    }
    for (const reach of ['pointerdown', 'focusin', 'input']) {
      byId('controls').addEventListener(reach, () => session.hold());
    }
  }

  show() { this.#all.forEach((control) => control.show()); }
}
