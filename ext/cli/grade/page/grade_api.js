// Requests to the command that serves this page.

export class NoLegalCurve extends Error {}

// The command for this clip is not there. Whatever was asked can be asked again.
export class Disconnected extends Error {}

export class OtherClip extends Disconnected {
  constructor(clip) {
    super(`This address now serves another clip or grade file: ${clip}. Nothing from this page ` +
          'goes into it. Reload to grade that one, or start the earlier command again.');
  }
}

// The request named a version of the grades that is no longer the present one.
export class Outdated extends Error {
  constructor(present) {
    super('The grades were changed elsewhere just before. Try again.');
    this.present = present;
  }
}

const SILENCE = `hdrcast does not answer. Start it again with --port ${location.port || 80}, and keep ` +
                'this page open: it then saves your changes.';
const textOf = (bytes) => new TextDecoder().decode(bytes).trim();

async function post(name, body) {
  let status, bytes;
  try {
    const response = await fetch(`api/${name}`, {
      method: 'POST',
      headers: {'Content-Type': 'application/json'},
      body: JSON.stringify(body),
    });
    status = response.status;
    bytes = new Uint8ClampedArray(await response.arrayBuffer());
  } catch {
    throw new Disconnected(SILENCE);
  }
  switch (status) {
    case 200: return bytes;
    case 410: throw new OtherClip(textOf(bytes));
    case 412: throw new Outdated(JSON.parse(textOf(bytes)));
    case 422: throw new NoLegalCurve();
    case 400: case 409: case 500: throw new Error(textOf(bytes));
    default: throw new Disconnected(SILENCE);  // Another program has the port.
  }
}

export async function askJob() { return JSON.parse(textOf(await post('job', {}))); }

export async function ask({document}, name, body = {}) {
  return JSON.parse(textOf(await post(name, {document, ...body})));
}

// The answer is a line of JSON, then RGBA pixels.
export async function askPicture({document}, name, body) {
  const bytes = await post(name, {document, ...body});
  const end = bytes.indexOf(10);
  const head = JSON.parse(textOf(bytes.subarray(0, end)));
  const image = head.width ? new ImageData(bytes.subarray(end + 1), head.width, head.height) : null;
  return {...head, image};
}
