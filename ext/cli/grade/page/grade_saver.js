// Takes the state's steps to the server, one at a time and in order. With none to take, it asks
// for the server's state now and then, so that a loss or another tab's change shows by itself.
import {ask, Disconnected, NoLegalCurve, Outdated} from './grade_api.js';
import {samePlace, textOfGrade} from './grade_state.js';

const WATCH_MILLISECONDS = 1000;

export class Saver {
  #state;
  #changed;
  #running = false;
  #written;  // The last grades that were known to be in the file.

  constructor(state, changed) {
    this.#state = state;
    this.#changed = changed;
    this.#written = state.server.grades;
    setInterval(() => this.run(), WATCH_MILLISECONDS);
  }

  async run() {
    if (this.#running) return;
    this.#running = true;
    const state = this.#state;
    do {
      const step = state.nextStep;
      try {
        await (step ? this.#take(step) : this.#watch());
      } catch (error) {
        this.#recover(error, step);
      }
      this.#changed();
    } while (state.nextStep);
    this.#running = false;
  }

  async #watch() {
    const answer = await ask(this.#state.job, 'state');
    this.#state.disconnection = null;
    this.#learn(answer);
  }

  async #take(step) {
    const state = this.#state;
    const {job, server: {version}} = state;
    if (step.place) {
      const grade = state.ownGrade(step.place, 1);
      step.sent = textOfGrade(grade);
      this.#keep(await ask(job, 'edit', {version, ...step.place, grade, gesture: step.gesture}));
    } else if (step.kind === 'save') {
      const answer = await ask(job, 'save');
      if (!answer.save_error) state.say(`Saved to ${job.grade_file}`);
      this.#learn(answer);
    } else if (step.kind === 'export') {
      // It may take minutes, in which edits must still be saved.
      step.finish(ask(job, 'export', {version, form: step.form}));
    } else {
      this.#arrive(step, await ask(job, step.kind, {version}));
    }
    this.#drop(step);
  }

  #recover(error, step) {
    const state = this.#state;
    if (error instanceof Disconnected) {
      state.disconnect(error);
    } else if (error instanceof Outdated) {
      this.#learn(error.present);
    } else if (error instanceof NoLegalCurve) {
      state.complain('No legal curve exists there, even with the linked search. ' +
                     'The control is back at its last good value.');
      if (step.legalValue === undefined) this.#drop(step);
      Object.assign(step, {value: step.legalValue, legalValue: undefined});
    } else if (step) {
      state.complain(error.message);
      this.#drop(step);
    } else {
      state.disconnect(error);
    }
  }

  #drop(step) { this.#state.steps = this.#state.steps.filter((other) => other !== step); }

  #keep(answer) {
    this.#state.server = answer;
    if (!answer.save_error) this.#written = answer.grades;
  }

  // Shows what an undo or a redo has changed.
  #arrive(step, answer) {
    const state = this.#state;
    const place = answer.changed;
    const before = place && state.gradeOf(place, 0);
    this.#keep(answer);
    if (!place) {
      state.say(`There is nothing to ${step.kind}.`);
      return;
    }
    const after = state.gradeOf(place, 0);
    const targets = ['hdr', 'sdr'].filter((set) => textOfGrade(before[set]) !== textOfGrade(after[set]));
    const where = place.scope === 'frame'
        ? `frame ${place.frame}` : `scene ${state.job.scenes.indexOf(state.sceneOf(place.frame)) + 1}`;
    const display = targets.length === 1 ? `, ${targets[0].toUpperCase()} display` : '';
    state.say(`${step.kind === 'undo' ? 'Undone' : 'Redone'} in ${where}${display}.`);
    if (state.followed !== step) return;
    const {view} = state;
    const isThere = samePlace(state.placeOf({...view, scope: place.scope}), place);
    state.view = {frame: isThere ? view.frame : place.frame, scope: place.scope, bypass: false,
                  target: targets.length === 1 ? targets[0] : view.target};
  }

  // A state of the server that need not be the result of this page's steps.
  #learn(answer) {
    const state = this.#state;
    const old = state.server;
    const unwritten = answer.run === old.run ? [] : differences(this.#written, old.grades);
    const expected = old.version === answer.version ||
                     (unwritten.length > 0 && differences(this.#written, answer.grades).length === 0);
    const news = expected ? [] : differences(old.grades, answer.grades);
    const [first] = state.steps;
    const valuesOf = () => state.steps.filter((step) => step.kind === 'move')
        .map(({place, group, name}) => state.gradeOf(place, 0)[group]?.[name] ?? 0).join();
    const oldValues = valuesOf();
    this.#keep(answer);

    // Only the answer to an edit was lost.
    const isOwn = ({place, grade}) => samePlace(first?.place, place) && first.sent === textOfGrade(grade);
    if (!news.every(isOwn)) {
      state.leadsMonitors = false;
      // A move sets one control, and fits any grade. The others were meant for what was shown.
      const kept = state.steps.filter(({kind}) => ['move', 'save', 'export'].includes(kind));
      state.complain([
        'The grades were changed elsewhere, as in another tab. This page now shows that too.',
        valuesOf() === oldValues ? '' : 'Your move replaces a value from there; Undo brings it back.',
        kept.length === state.steps.length ? '' : 'Your undo, redo or reset was not carried out.',
      ].join(' '));
      state.steps = kept;
    }
    // What the last run had taken, but could not write.
    if (old.version !== answer.version) {
      state.steps.unshift(...unwritten.map((change) => ({kind: 'put', ...change})));
    }
  }
}

// The place and the grade, if any, of all that makes one list of grades into the other.
function differences(before, after) {
  const indexed = (list) => new Map(list.map((item) => [item.scope + item.frame, item]));
  const [older, newer] = [before, after].map(indexed);
  const textIn = (list, key) => list.has(key) ? textOfGrade(list.get(key).grade) : null;
  return [...new Map([...older, ...newer])]
      .filter(([key]) => textIn(older, key) !== textIn(newer, key))
      .map(([key, {scope, frame}]) => ({place: {scope, frame}, grade: newer.get(key)?.grade}));
}
