// A small depth-buffer renderer on a 2D canvas. It needs no WebGL, so it also runs on remote
// desktops and locked-down machines. Where the cut opens a solid, its far side is hatched.
(() => {
  const scene = JSON.parse(document.getElementById("scene").textContent);
  const canvas = document.getElementById("view");
  const context = canvas.getContext("2d");
  const axisChoice = document.getElementById("cut-axis");
  const slider = document.getElementById("cut-at");
  const switches = [...document.querySelectorAll(".bodies input")];
  const [low, high] = scene.bounds;
  const centre = low.map((value, axis) => (value + high[axis]) / 2);
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const reach = (row) => dot(row.map(Math.abs), high.map((value, axis) => value - low[axis]));
  const [WIDTH, HEIGHT] = [canvas.width, canvas.height];
  const fit = 0.92 * Math.min(WIDTH / reach(scene.rotation[0]), HEIGHT / reach(scene.rotation[1]));
  const LIGHT = [0.35, 0.6, 0.72];
  let rotation = scene.rotation, zoom = 1, side = 1, grip = null, pending = false;

  function project(point, density) {
    const offset = point.map((value, axis) => (value - centre[axis]) * fit * zoom * density);
    const [right, up, near] = rotation.map((row) => dot(row, offset));
    return [canvas.width / 2 + right, canvas.height / 2 - up, near];
  }

  // Each corner is [x, y, depth, distance beyond the cut].
  function fill(a, b, c, area, colours, isInside, bias, target) {
    const { width, height } = canvas;
    const top = Math.max(0, Math.ceil(Math.min(a[1], b[1], c[1])));
    const bottom = Math.min(height - 1, Math.floor(Math.max(a[1], b[1], c[1])));
    const slope = (k) => [
      ((b[k] - a[k]) * (c[1] - a[1]) - (c[k] - a[k]) * (b[1] - a[1])) / area,
      ((c[k] - a[k]) * (b[0] - a[0]) - (b[k] - a[k]) * (c[0] - a[0])) / area,
    ];
    const [depthX, depthY] = slope(2), [cutX, cutY] = slope(3);
    const edges = [[a, b], [b, c], [c, a]];
    for (let y = top; y <= bottom; y++) {
      let left = Infinity, right = -Infinity;
      for (const [p, q] of edges) {
        if (p[1] === q[1] || (p[1] - y) * (q[1] - y) > 0) continue;
        const x = p[0] + ((y - p[1]) * (q[0] - p[0])) / (q[1] - p[1]);
        left = Math.min(left, x);
        right = Math.max(right, x);
      }
      const last = Math.min(width - 1, right + 1e-7);
      for (let x = Math.max(0, Math.ceil(left - 1e-7)); x <= last; x++) {
        const depth = a[2] + depthX * (x - a[0]) + depthY * (y - a[1]) + bias;
        const at = y * width + x;
        if (depth > target.depth[at] && a[3] + cutX * (x - a[0]) + cutY * (y - a[1]) <= 0) {
          target.depth[at] = depth;
          target.pixels[at] = colours[isInside && (x + y) % target.hatch < target.hatch / 4 ? 1 : 0];
        }
      }
    }
  }

  function drawItem(item, density, target) {
    const axis = Number(axisChoice.value), isCut = item.isCut && axis >= 0;
    const cutAt = Number(slider.value), corners = [];
    for (let n = 0; n < item.vertices.length; n += 3) {
      const point = item.vertices.slice(n, n + 3);
      corners.push([...project(point, density), isCut ? side * (point[axis] - cutAt) + 1e-5 : -1]);
    }
    for (let n = 0; n < item.triangles.length; n += 3) {
      const [a, b, c] = item.triangles.slice(n, n + 3).map((index) => corners[index]);
      const u = [b[0] - a[0], a[1] - b[1], b[2] - a[2]], v = [c[0] - a[0], a[1] - c[1], c[2] - a[2]];
      const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
      const isInside = item.isCut && normal[2] < 0;
      if (Math.abs(normal[2]) < 1e-6 || Math.min(a[3], b[3], c[3]) > 0 || (isInside && !isCut)) continue;
      const shade = isInside ? 0.82 : 0.5 + (0.55 * Math.abs(dot(normal, LIGHT))) / Math.hypot(...normal);
      const colours = [shade, 0.5].map((factor) => {
        const [red, green, blue] = item.colour.map((value) => Math.min(255, value * factor));
        return (255 << 24) | (blue << 16) | (green << 8) | red;
      });
      // Where two surfaces coincide, a cut body or a film must win.
      fill(a, b, c, -normal[2], colours, isInside, isInside || item.isFilm ? 0.3 : 0, target);
    }
  }

  function draw() {
    pending = false;
    const density = grip ? 1 : 2;
    [canvas.width, canvas.height] = [WIDTH * density, HEIGHT * density];
    const image = context.createImageData(canvas.width, canvas.height);
    const pixels = new Uint32Array(image.data.buffer);
    const target = { pixels, hatch: 6 * density, depth: new Float32Array(pixels.length).fill(-Infinity) };
    scene.items.forEach((item, n) => switches[n].checked && drawItem(item, density, target));
    context.putImageData(image, 0, 0);
    Object.assign(context, { font: `600 ${13 * density}px system-ui, sans-serif`, textAlign: "center",
      fillStyle: "#1565c0", strokeStyle: "#fff", lineWidth: 3 * density });
    scene.ports.forEach((port, n) => {
      const sharing = scene.ports.slice(0, n).filter((other) => `${other}` === `${port}`).length;
      const [x, y] = project(port, density);
      context.strokeText(`P${n + 1}`, x, y + 15 * density * sharing);
      context.fillText(`P${n + 1}`, x, y + 15 * density * sharing);
    });
  }

  function redraw() {
    if (!pending) setTimeout(draw);
    pending = true;
  }

  function turn(first, second, angle) {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const mix = (p, q) => rotation[first].map((value, k) => p * value + q * rotation[second][k]);
    rotation = Object.assign([...rotation], { [first]: mix(cos, sin), [second]: mix(-sin, cos) });
    redraw();
  }

  function chooseCut(at) {
    const axis = Number(axisChoice.value);
    slider.disabled = axis < 0;
    if (axis >= 0) {
      side = Math.sign(rotation[2][axis]) || 1;
      Object.assign(slider, { min: low[axis], max: high[axis], value: at ?? centre[axis] });
    }
  }

  canvas.onpointerdown = (event) => (grip = [event.clientX, event.clientY]);
  addEventListener("pointermove", (event) => {
    if (!grip) return;
    turn(0, 2, (event.clientX - grip[0]) / 150);
    turn(2, 1, (event.clientY - grip[1]) / 150);
    grip = [event.clientX, event.clientY];
  });
  for (const name of ["pointerup", "pointercancel"]) {
    addEventListener(name, () => grip && ((grip = null), redraw()));
  }
  canvas.onkeydown = (event) => {
    const step = { ArrowLeft: [2, 0], ArrowRight: [0, 2], ArrowUp: [1, 2], ArrowDown: [2, 1] }[event.key];
    if (step) event.preventDefault(), turn(...step, 0.15);
  };
  document.getElementById("zoom").oninput = (event) => ((zoom = 2 ** event.target.value), redraw());
  axisChoice.onchange = () => (chooseCut(), redraw());
  for (const control of [slider, ...switches]) control.oninput = redraw;
  chooseCut(scene.cutAt);
  draw();
})();
