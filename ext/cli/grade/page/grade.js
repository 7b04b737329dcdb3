// Director mode's page: draws the session's state, and joins buttons and keys to its actions.
import {askJob} from './grade_api.js';
import {Controls} from './grade_controls.js';
import {CurvePlot} from './grade_curve.js';
import {byId, finishTyping, nitsText, paint, write} from './grade_dom.js';
import {Session} from './grade_session.js';
import {Timeline} from './grade_timeline.js';

function report(id, {text, isProblem}) {
  write(id, text);
  byId(id).classList.toggle('problem', Boolean(isProblem));
}

// "Saved" is said only when the server has confirmed every step, and that its file holds them.
function savedStatus({disconnection, hasUnsavedWork, server, steps}) {
  if (disconnection) return {text: hasUnsavedWork ? 'Not saved' : 'Not connected', isProblem: true};
  if (server.save_error) return {text: 'Not saved', isProblem: true};
  return {text: steps.length > 0 ? 'Saving…' : 'All changes saved'};
}

function statusLine({notice, lacksCurve, picture, scene, server}) {
  const problem = (text) => ({text, isProblem: true});
  if (notice) return notice;
  if (lacksCurve) return problem('No legal curve exists there. The picture is the last good one.');
  if (picture && !picture.preview?.image) return problem('This frame cannot be decoded.');
  if (server.monitor_error) return problem(server.monitor_error);
  if (scene.sdr) return {text: 'This scene is SDR. It gets no metadata, and cannot be graded.'};
  const link = picture?.preview.link;
  return {text: link ? `The linked search moved ${link} the same way, to keep the curve legal.` : ''};
}

function adaptedTitle(state) {
  const {frame, scope, bypass} = state.view;
  const isGraded = (each) => state.ownGrade(state.placeOf({scope: each, frame}));
  if (bypass) return 'Automatic (bypass)';
  if (isGraded('frame')) return scope === 'frame' ? 'Frame grade' : 'Scene grade (this frame has its own)';
  return isGraded('scene') ? 'Scene grade' : 'Automatic';
}

class Page {
  #painted = null;

  constructor(job) {
    this.session = new Session(job, () => this.#show());
    this.controls = new Controls(this.session);
    this.timeline = new Timeline(this.session);
    this.plot = new CurvePlot();
    document.title = `${job.name} – hdrcast grade`;
    write('clip-name', job.name);
    write('hdr-label', `HDR ${job.target_peak}`);
    byId('saved').title = job.grade_file;
    this.#bindButtons();
    addEventListener('keydown', (event) => this.#onKey(event));
    addEventListener('focus', () => this.session.comeForward());
    addEventListener('beforeunload', (event) => {
      if (this.session.state.hasUnsavedWork) event.preventDefault();
    });
  }

  // The address holds the place, so that a reload comes back to it.
  start() {
    const {state} = this.session;
    const place = new URLSearchParams(location.hash.slice(1));
    state.view = {...state.viewAt(0), target: place.get('target') === 'sdr' ? 'sdr' : 'hdr'};
    this.session.goTo(Number(place.get('frame')) || 0);
    if (state.job.has_vivid) {
      state.say('The clip\'s own HDR Vivid is not used here, and an exported stream replaces it.');
    }
  }

  #show() {
    const {state, isBusy} = this.session;
    const {server, disconnection, steps, playing, view: {frame, target, scope, bypass}} = state;
    this.controls.show();
    this.timeline.show();
    this.#showPictures();
    byId(`target-${target}`).checked = byId(`scope-${scope}`).checked = true;
    byId('bypass').setAttribute('aria-pressed', bypass);
    byId('play').setAttribute('aria-pressed', playing);
    write('reset', `Reset ${scope}`);
    byId('reset').disabled = !state.canEdit;
    byId('play').disabled = Boolean(disconnection);
    // What the steps in waiting will leave is not known yet.
    for (const kind of ['undo', 'redo']) {
      byId(kind).disabled = Boolean(disconnection) || !(server[`can_${kind}`] || steps.length > 0);
    }
    report('saved', savedStatus(state));
    report('status', statusLine(state));
    write('alert', disconnection?.message ?? server.save_error ?? '');

    document.body.dataset.busy = isBusy;
    const address = `#frame=${frame}&target=${target}`;
    if (!isBusy && location.hash !== address) history.replaceState(null, '', address);
  }

  #showPictures() {
    const {state} = this.session;
    const {job, scene, picture, view: {frame, target}} = state;
    write('source-caption',
          `Scene peak ${nitsText(scene.maximum)}, average ${nitsText(scene.average)} cd/m² · SDR view`);
    write('adapted-title', adaptedTitle(state));
    write('adapted-caption', target === 'hdr' ? `HDR, ${job.target_peak} cd/m² · SDR view` : 'SDR, 100 cd/m²');
    document.body.classList.toggle('loading', !state.isPictureCurrent || Boolean(state.disconnection));
    write('loading', state.disconnection ? 'No connection for this clip' : `Loading frame ${frame}…`);

    if (picture === this.#painted) return;
    const {view, source, preview} = picture;
    if (source !== this.#painted?.source) paint(byId('source'), source?.image);
    this.#painted = picture;
    paint(byId('adapted'), preview?.image);
    if (!preview) return;
    this.plot.show(preview, state.sceneOf(view.frame), view.target === 'hdr' ? job.target_peak : 100);
    byId('adapted').dataset.payload = preview.payload;
  }

  #bindButtons() {
    const {session, timeline} = this;
    const actions = {
      'undo': () => session.travel('undo'),
      'redo': () => session.travel('redo'),
      'save': () => session.save(),
      'reset': () => session.reset(),
      'bypass': () => session.choose({bypass: !session.state.view.bypass}),
      'play': () => session.playOrStop(),
      'previous-frame': () => timeline.stepFrame(-1),
      'next-frame': () => timeline.stepFrame(1),
      'previous-scene': () => timeline.stepScene(-1),
      'next-scene': () => timeline.stepScene(1),
      'target-hdr': () => session.choose({target: 'hdr'}),
      'target-sdr': () => session.choose({target: 'sdr'}),
      'scope-scene': () => session.choose({scope: 'scene'}),
      'scope-frame': () => session.choose({scope: 'frame'}),
      'export-json-lines': () => this.#export('json-lines'),
      'export-stream': () => this.#export('stream'),
    };
    for (const [id, action] of Object.entries(actions)) byId(id).addEventListener('click', action);
    // A typed value belongs to the place where it was typed, so it is taken before a click acts.
    addEventListener('pointerdown', (event) => {
      if (event.target !== document.activeElement) finishTyping();
    }, {capture: true});
  }

  #onKey(event) {
    const {target, scope} = this.session.state.view;
    const command = (event.ctrlKey || event.metaKey) && !event.altKey;
    const buttons = command ? {z: event.shiftKey ? 'redo' : 'undo', y: 'redo', s: 'save'} : {
      ',': 'previous-frame', '.': 'next-frame', '[': 'previous-scene', ']': 'next-scene',
      'p': 'play', 'b': 'bypass',
      't': target === 'hdr' ? 'target-sdr' : 'target-hdr',
      'f': scope === 'scene' ? 'scope-frame' : 'scope-scene',
    };
    const id = buttons[event.key.toLowerCase()];
    // Alt with a letter is the browser's. Some keyboards need it for brackets.
    if (!id || (event.altKey && /[a-z]/i.test(event.key))) return;
    if (event.target.inputMode === 'decimal' && ',.'.includes(event.key)) return;
    event.preventDefault();
    finishTyping();
    byId(id).click();
  }

  async #export(form) {
    const button = byId(`export-${form}`);
    button.disabled = true;
    await this.session.export(form);
    button.disabled = false;
  }
}

askJob().then((job) => new Page(job).start()).catch((error) => write('alert', error.message));
