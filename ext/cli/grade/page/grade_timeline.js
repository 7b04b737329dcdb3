// The playhead, the scenes with their thumbnails, and the marks of what is graded.
import {askPicture, Disconnected} from './grade_api.js';
import {byId, html, nitsText, paint, TypedBox, write} from './grade_dom.js';

// It counts frames, and drops none.
function timecode(frame, frameRate) {
  const rate = Math.max(Math.round(frameRate), 1);
  const seconds = Math.floor(frame / rate);
  return [seconds / 3600, seconds / 60 % 60, seconds % 60, frame % rate]
      .map((part) => String(Math.floor(part)).padStart(2, '0')).join(':');
}

export class Timeline {
  #session;
  #cards = new Map();   // By scene.
  #wanted = new Set();  // Scenes in view that lack a thumbnail.
  #fetching = false;
  #current = null;
  #markedVersion = null;
  #frameBox;
  #observer = new IntersectionObserver((entries) => this.#watch(entries), {root: byId('scenes')});

  constructor(session) {
    this.#session = session;
    const {scenes, frames} = session.state.job;
    scenes.forEach((scene, index) => this.#addCard(scene, index));
    byId('playhead').max = frames - 1;
    byId('playhead').addEventListener('input', () => session.goTo(byId('playhead').valueAsNumber));
    this.#frameBox = new TypedBox(byId('frame'), (frame) => {
      if (!Number.isNaN(frame)) session.goTo(frame);
      if (!(frame >= 0 && frame < frames)) session.refuse(`The frames run from 0 to ${frames - 1}.`);
    });
  }

  stepFrame(by) { this.#session.goTo(this.#session.state.view.frame + by); }

  stepScene(by) {
    const {job: {scenes}, scene, view} = this.#session.state;
    this.#session.goTo((scenes[scenes.indexOf(scene) + by] ?? (by < 0 ? scene : {first: view.frame})).first);
  }

  show() {
    const {view: {frame}, scene, job, server, disconnection} = this.#session.state;
    byId('playhead').value = frame;
    this.#frameBox.show(String(frame));
    write('timecode', timecode(frame, job.frame_rate));
    if (this.#markedVersion !== server.version) this.#mark(server);
    if (!disconnection) this.#fetchThumbnails();
    const card = this.#cards.get(scene);
    if (card === this.#current) return;
    // Only the current scene is a stop for the Tab key: a film has thousands.
    for (const [each, current] of [[this.#current, false], [card, true]]) {
      each?.setAttribute('aria-current', current);
      each?.setAttribute('tabindex', current ? 0 : -1);
    }
    this.#current = card;
    card.scrollIntoView({block: 'nearest', inline: 'nearest'});
  }

  #addCard(scene, index) {
    const card = html(
        'button', {tabindex: -1, 'data-index': index}, html('canvas', {width: 1, height: 1}),
        html('span', {}, html('b', {}, `Scene ${index + 1}`),
             html('small', {}, `${scene.first}–${scene.first + scene.count - 1}`),
             html('small', {}, `${nitsText(scene.maximum)} cd/m²`)));
    card.addEventListener('click', () => this.#session.goTo(scene.first));
    byId('scenes').append(card);
    this.#cards.set(scene, card);
    this.#observer.observe(card);
  }

  #mark({version, grades}) {
    this.#markedVersion = version;
    const {scenes, frames} = this.#session.state.job;
    const mark = (name, first, count) => {
      const element = html('i', {class: name});
      element.style.left = `${100 * first / frames}%`;
      element.style.width = `${100 * count / frames}%`;
      return element;
    };
    const framesOf = (scope) => grades.filter((item) => item.scope === scope).map((item) => item.frame);
    const graded = new Set(framesOf('scene'));
    byId('marks').replaceChildren();
    for (const scene of scenes) {
      this.#cards.get(scene).classList.toggle('graded', graded.has(scene.first));
      byId('marks').append(mark(graded.has(scene.first) ? 'graded' : '', scene.first, scene.count));
    }
    for (const frame of framesOf('frame')) byId('marks').append(mark('frame', frame, 1));
  }

  #watch(entries) {
    for (const {target, isIntersecting} of entries) {
      this.#wanted[isIntersecting ? 'add' : 'delete'](this.#session.state.job.scenes[target.dataset.index]);
    }
    this.#fetchThumbnails();
  }

  // One at a time, since each needs decoding.
  async #fetchThumbnails() {
    if (this.#fetching) return;
    this.#fetching = true;
    byId('scenes').setAttribute('aria-busy', true);
    for (const scene of this.#wanted) {
      const card = this.#cards.get(scene);
      // The card does its job without one.
      const answer = await askPicture(this.#session.state.job, 'thumbnail', {frame: scene.first})
                         .catch((error) => error);
      if (answer instanceof Disconnected) break;
      this.#observer.unobserve(card);
      paint(card.firstChild, answer.image);
      this.#wanted.delete(scene);
    }
    byId('scenes').setAttribute('aria-busy', false);
    this.#fetching = false;
  }
}
