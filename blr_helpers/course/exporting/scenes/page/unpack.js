// Opens what packing.py wrote, which describes the format.

const ESCAPE = 255;
const NEWLINE = 10;

async function inflate(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

function unfold(small, large) {
  const numbers = new Int32Array(small.length);
  let used = 0;
  for (let k = 0; k < small.length; k++) {
    const folded = small[k] === ESCAPE ? large[used++] : small[k];
    numbers[k] = folded & 1 ? -(folded + 1) / 2 : folded / 2;
  }
  return numbers;
}

/** Turn the residuals, in place, back into points. Returns where each run starts. */
function restoreRuns(numbers, [lengths, distances, ...ways]) {
  const starts = [];
  let start = 0;
  lengths.forEach((length, run) => {
    starts.push(start);
    const like = run - distances[run];
    for (const axis of [0, 1]) {
      const way = ways[axis][run];
      for (let order = 0; order < way % 3; order++) {
        for (let k = start + 1; k < start + length; k++) numbers[k] += numbers[k - 1];
      }
      if (way >= 3) {
        const from = starts[like] + axis * lengths[like];
        const shared = Math.min(length, lengths[like]);
        for (let k = 0; k < shared; k++) numbers[start + k] += numbers[from + k];
      }
      start += length;
    }
  });
  return starts;
}

/** Returns `about`, and `shapes(layer)`. A shape has a style, commands, corners and perhaps `at`. */
export async function unpack(base64) {
  const bytes = await inflate(base64);
  const lineEnd = bytes.indexOf(NEWLINE);
  const header = JSON.parse(new TextDecoder().decode(bytes.subarray(0, lineEnd)));
  const { about, unit, styles, commands, rows, recipes, large } = header;
  const numbers = unfold(bytes.subarray(lineEnd + 1), large);
  const starts = restoreRuns(numbers, recipes);
  for (let layer = 1; layer < rows.length; layer++) {
    rows[layer] = rows[layer].map((change, k) => change + (rows[layer - 1][k] ?? 0));
  }

  function points(run) {
    const length = recipes[0][run];
    const xs = starts[run];
    return Array.from({ length }, (_, k) => [
      unit * numbers[xs + k],
      unit * numbers[xs + length + k],
    ]);
  }

  function shapes(layer) {
    const found = [];
    for (let k = 0; k < rows[layer].length; k += 4) {
      const [style, command, corners, at] = rows[layer].slice(k, k + 4);
      found.push({
        style: styles[style],
        commands: commands[command],
        corners: points(corners),
        at: at < 0 ? undefined : points(at),
      });
    }
    return found;
  }

  return { about, shapes };
}
