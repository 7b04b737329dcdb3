// Making elements and writing figures. Text only ever goes in as text.

export const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(byId('curve').namespaceURI, tag), attributes, children);
}

// Text that stays is left alone, so that it can be selected, and is not read out again.
export function write(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

// A box that shows a value of the state, except while the user types another.
export class TypedBox {
  #input;
  #shown = '';

  // `take` gets the number, or NaN, on Enter or when the box is left. A comma is a point.
  constructor(input, take) {
    this.#input = input;
    input.addEventListener('focus', () => input.select());
    input.addEventListener('input', () => input.classList.add('typing'));
    input.addEventListener('keydown', ({key}) => {
      if (key === 'Escape') this.#restore();
      if (key === 'Escape' || key === 'Enter') input.blur();
    });
    input.addEventListener('blur', () => {
      if (!this.#isTyping) return;
      const text = input.value.trim().replace(',', '.').replace('−', '-');
      this.#restore();
      take(/^[-+]?(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : NaN);
    });
  }

  show(text) {
    this.#shown = text;
    if (!this.#isTyping && this.#input.value !== text) this.#input.value = text;
  }

  get #isTyping() { return this.#input.classList.contains('typing'); }

  #restore() {
    this.#input.classList.remove('typing');
    this.show(this.#shown);
  }
}

export function finishTyping() { document.querySelector('.typing')?.blur(); }

// `image` is null for a frame that cannot be decoded.
export function paint(canvas, image) {
  const context = canvas.getContext('2d', {alpha: false});
  if (!image) {
    context.clearRect(0, 0, canvas.width, canvas.height);
    return;
  }
  if (canvas.width !== image.width) canvas.width = image.width;
  if (canvas.height !== image.height) canvas.height = image.height;
  context.putImageData(image, 0, 0);
}

// SMPTE ST 2084
const [M1, M2, C1, C2, C3] = [0.1593017578125, 78.84375, 0.8359375, 18.8515625, 18.6875];

export function pqFromNits(nits) {
  const y = (nits / 10000) ** M1;
  return ((C1 + C2 * y) / (1 + C3 * y)) ** M2;
}

export function nitsText(pq) {
  const e = Math.max(pq, 0) ** (1 / M2);
  const nits = 10000 * (Math.max(e - C1, 0) / (C2 - C3 * e)) ** (1 / M1);
  return nits.toFixed(nits < 1 ? 2 : nits < 99.95 ? 1 : 0);
}
