// Fetches the pictures of the state's view, and plays. One request is in flight at a time, always
// for the newest values, so a fast drag never builds a queue.
import {askPicture, Disconnected, NoLegalCurve} from './grade_api.js';
import {textOfGrade} from './grade_state.js';

export class Painter {
  running = false;

  #state;
  #changed;
  #asked = null;  // What the last request was for.

  constructor(state, changed) {
    this.#state = state;
    this.#changed = changed;
  }

  // The next run asks again, though nothing has changed.
  forget() { this.#asked = null; }

  async run() {
    const state = this.#state;
    if (state.disconnection) this.forget();
    if (this.running) return;
    while (!state.disconnection) {
      const advances = state.playing && state.isPictureCurrent;
      const view = advances ? state.viewAt(state.view.frame + 1) : state.view;
      const grade = state.gradeOf(state.placeOf(view));
      const wanted = [view.frame, view.target, view.bypass, textOfGrade(grade)].join();
      if (wanted === this.#asked) break;
      this.#asked = wanted;
      this.running = true;
      const period = advances && new Promise((done) => setTimeout(done, 1000 / state.job.frame_rate));
      await this.#fetch(view, grade, advances);
      this.#changed();
      await period;
    }
    if (!this.running) return;
    this.running = false;
    this.#changed();
  }

  async #fetch(view, grade, advances) {
    const state = this.#state;
    const {job, hand, picture, view: start, leadsMonitors: monitors} = state;
    const {frame, target, bypass} = view;
    const value = hand?.value;
    try {
      const [preview, source] = await Promise.all([
        askPicture(job, 'preview', {frame, target, grade, bypass, monitors}),
        picture?.view.frame === frame && picture.source || askPicture(job, 'source', {frame}),
      ]);
      if (hand) hand.legalValue = value;
      state.lacksCurve = false;
      // In play the view moves on only with its picture, so a slider takes the frame that is seen.
      if (advances && !(state.playing && state.view === start)) {
        this.forget();
        return;
      }
      if (advances) state.view = view;
      state.picture = {view, source, preview};
      if (state.view.frame === job.frames - 1) state.playing = false;
    } catch (error) {
      state.playing = false;
      if (error instanceof NoLegalCurve) {
        state.lacksCurve = true;
      } else if (error instanceof Disconnected) {
        state.disconnect(error);
      } else {
        state.complain(error.message);
        if (!advances) state.picture = {view};
      }
    }
  }
}
