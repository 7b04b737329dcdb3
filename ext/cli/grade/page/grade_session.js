// What the user can do. Each action changes the state at once; the server follows.
import {Painter} from './grade_painter.js';
import {Saver} from './grade_saver.js';
import {State} from './grade_state.js';

export class Session {
  #show;
  #saver;
  #painter;

  // `show` draws the state.
  constructor(job, show) {
    this.state = new State(job);
    this.#show = show;
    this.#saver = new Saver(this.state, () => this.#update());
    this.#painter = new Painter(this.state, () => this.#update());
  }

  get isBusy() { return this.#painter.running || Boolean(this.state.nextStep); }

  // Until release(), further moves of the same gesture replace this one.
  move(group, name, value, gesture) {
    const {state} = this;
    if (!state.canEdit || value === state.valueOf(group, name)) {
      this.#update();
    } else if (state.hand?.gesture === gesture) {
      state.hand.value = value;
      this.#update();
    } else {
      this.#edit(() => {
        state.hand = {kind: 'move', place: state.place, group, name, value, gesture};
        state.steps.push(state.hand);
      });
    }
  }

  release() {
    this.state.hand = null;
    this.#update();
  }

  // The user reaches for a control, so the view must stay where it is.
  hold() {
    this.state.playing = false;
    this.state.followed = null;
    this.#update();
  }

  refuse(reason) { this.#act(() => this.state.complain(reason)); }

  reset() {
    const {state} = this;
    this.#edit(() => {
      state.steps.push({kind: 'put', place: state.place});
      state.say(state.view.scope === 'scene' ? 'The scene is automatic again, for both displays.'
                                             : 'The frame follows its scene again.');
    });
  }

  // `kind` is 'undo' or 'redo'.
  travel(kind) {
    const {state} = this;
    this.#act(() => {
      state.playing = false;
      state.followed = {kind};
      state.steps.push(state.followed);
    });
  }

  save() {
    this.#act(() => this.state.steps.push({kind: 'save'}));
    this.#saver.run();  // Also while there is no connection: it may be back.
  }

  // With every change that was made before.
  async export(form) {
    const {state} = this;
    try {
      const {path} = await new Promise((finish) => this.#act(() => {
        state.steps.push({kind: 'export', form, finish});
        state.say('Exporting…');
      }));
      state.say(`Exported to ${path}`);
    } catch (error) {
      state.complain(`Not exported. ${error.message}`);
    }
    this.#update();
  }

  goTo(frame) {
    const {state} = this;
    const within = Math.min(Math.max(Math.round(frame), 0), state.job.frames - 1);
    this.#act(() => {
      if (within !== state.view.frame) state.view = state.viewAt(within);
      if (within === state.job.frames - 1) state.playing = false;
    });
  }

  // Any of target, scope and bypass.
  choose(choices) {
    const {state} = this;
    this.#act(() => {
      state.view = {...state.view, ...choices};
      state.chosenScope = choices.scope ?? state.chosenScope;
    });
  }

  playOrStop() {
    const {state} = this;
    const last = state.job.frames - 1;
    this.#act(() => {
      state.playing = !state.playing && last > 0;
      if (state.playing && state.view.frame === last) state.view = state.viewAt(0);
    });
  }

  // Takes the monitors back from any other tab.
  comeForward() {
    this.state.leadsMonitors = true;
    this.#painter.forget();
    this.#saver.run();
    this.#update();
  }

  // A change must be seen, and belongs to one frame.
  #edit(change) {
    this.#act(() => {
      this.state.playing = false;
      this.state.view = {...this.state.view, bypass: false};
      change();
    });
  }

  #act(change) {
    Object.assign(this.state, {hand: null, followed: null, notice: null, leadsMonitors: true});
    change();
    this.#update();
  }

  #update() {
    if (this.state.nextStep) this.#saver.run();
    this.#painter.run();
    this.#show();
  }
}
