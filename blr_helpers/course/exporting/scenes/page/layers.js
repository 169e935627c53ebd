// Turns unpacked shapes into the painter's layers, for a wide page or a phone.

function outlineOf({ commands, corners }) {
  let outline = "";
  let used = 0;
  for (const [letter, count] of commands) {
    outline += letter;
    for (const end = used + count; used < end; used++) {
      outline += `${corners[used][0]} ${corners[used][1]} `;
    }
  }
  return outline;
}

export function layerText(shapes) {
  return JSON.stringify(
    shapes.map((shape) => ({ ...shape.style, outline: outlineOf(shape), at: shape.at?.flat() })),
  );
}

function nearestPanel(boxes, [x, y]) {
  const distances = boxes.map(([left, top, width, height]) =>
    Math.hypot(Math.max(left - x, 0, x - left - width), Math.max(top - y, 0, y - top - height))
  );
  return distances.indexOf(Math.min(...distances));
}

/** Move a mark from its panel among `from` to the same one among `to`. */
export function restacked(shape, from, to) {
  const { clip, mask } = shape.style;
  const inside = clip ? [clip[0] + clip[2] / 2, clip[1] + clip[3] / 2] : null;
  const panel = nearestPanel(from, inside ?? (shape.at ?? shape.corners)[0] ?? [0, 0]);
  const across = to[panel][2] / from[panel][2];
  const down = to[panel][3] / from[panel][3];
  const move = ([x, y]) => [
    Math.round(10 * (to[panel][0] + (x - from[panel][0]) * across)) / 10,
    Math.round(10 * (to[panel][1] + (y - from[panel][1]) * down)) / 10,
  ];
  const style = {
    ...shape.style,
    clip: clip && [...move(clip), clip[2] * across, clip[3] * down],
    mask: mask?.replace(/(-?[\d.]+) (-?[\d.]+)/g, (_, x, y) => move([+x, +y]).join(" ")),
  };
  // Markers and lettering move, but keep their size and shape.
  if (shape.at) return { ...shape, style, at: shape.at.map(move) };
  return { ...shape, style, corners: shape.corners.map(move) };
}
