// All that the page knows. What is on the screen is drawn from this alone, and the grades there are
// always the server's, followed by the steps that it has yet to confirm.
import {OtherClip} from './grade_api.js';

export const samePlace = (a, b) => a?.scope === b.scope && a.frame === b.frame;

// The same for grades, or groups of controls, that mean the same.
export function textOfGrade(grade = {}) {
  const text = (value) => typeof value === 'object' ? textOfGrade(value) : value;
  return Object.entries(grade).map(([name, value]) => [name, text(value)])
      .filter(([, value]) => value).sort().map(([name, value]) => `${name}(${value})`).join();
}

export class State {
  // Where the user is. It changes at once, never waits for a picture, and is replaced whole.
  view = {frame: 0, target: 'hdr', scope: 'scene', bypass: false};
  chosenScope = 'scene';  // For frames that have no grade of their own.
  playing = false;

  // In order. Each has a `kind`, and an edit has the `place` that was shown when it was made:
  //   move    sets one control: group, name, value, gesture, and the last legalValue that was seen
  //   put     replaces the place's grade, or with no `grade` resets it
  //   undo, redo, save, export
  steps = [];
  hand = null;       // The last step, while its slider is still held.
  followed = null;   // The undo or redo to whose place the view goes, unless the user acts first.

  disconnection = null;  // The error, while this clip's command is not there.
  picture = null;        // The last that came: view, source, and preview.
  lacksCurve = false;    // The newest preview was refused.
  leadsMonitors = true;  // Until another tab makes a change.
  notice = null;         // text, isProblem

  #server;
  #grades;

  constructor(job) {
    this.job = job;
    this.server = job.state;
  }

  // Its last answer: run, version, grades, can_undo, can_redo, save_error, monitor_error.
  get server() { return this.#server; }

  set server(answer) {
    this.#server = answer;
    this.#grades = new Map(answer.grades.map(({scope, frame, grade}) => [scope + frame, grade]));
  }

  sceneOf(frame) { return this.job.scenes.findLast((scene) => scene.first <= frame); }
  get scene() { return this.sceneOf(this.view.frame); }

  placeOf({scope, frame}) {
    return {scope, frame: scope === 'scene' ? this.sceneOf(frame).first : frame};
  }

  get place() { return this.placeOf(this.view); }

  // After the first `count` steps. Undefined if the place has none.
  ownGrade(place, count = this.steps.length) {
    const last = this.steps.findLastIndex((step, i) => i < count && samePlace(step.place, place));
    if (last < 0) return this.#grades.get(place.scope + place.frame);
    const {kind, grade, group, name, value} = this.steps[last];
    if (kind === 'put') return grade;
    const before = this.gradeOf(place, last);
    return {...before, [group]: {...before[group], [name]: value}};
  }

  gradeOf(place, count) {
    return this.ownGrade(place, count) ??
           this.ownGrade(this.placeOf({...place, scope: 'scene'}), count) ?? {};
  }

  valueOf(group, name) { return this.gradeOf(this.place)[group]?.[name] ?? 0; }

  viewAt(frame) {
    const scope = this.ownGrade({scope: 'frame', frame}) ? 'frame' : this.chosenScope;
    return {...this.view, frame, scope};
  }

  get isPictureCurrent() {
    return ['frame', 'target', 'bypass'].every((key) => this.picture?.view[key] === this.view[key]);
  }

  get canEdit() { return !this.scene.sdr && !(this.disconnection instanceof OtherClip); }
  get hasEditsToSend() { return this.steps.some((step) => step.place); }
  get hasUnsavedWork() { return this.hasEditsToSend || Boolean(this.server.save_error); }

  // What the server can be asked to do now.
  get nextStep() {
    return this.disconnection || this.steps[0] === this.hand ? undefined : this.steps[0];
  }

  disconnect(error) {
    this.disconnection = error;
    this.playing = false;
    if (!this.canEdit) this.hand = null;
  }

  say(text) { this.notice = {text, isProblem: false}; }
  complain(text) { this.notice = {text, isProblem: true}; }
}
