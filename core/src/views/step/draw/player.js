// Brings to life every stepper on the page that is still waiting. No ids are used, so any number can coexist.
// The user's text enters the page as text nodes only. The drawings were escaped when they were made.
(() => {
  const PRINTED_LINES = 6;

  function add(parent, tag, className = "", text = "") {
    return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
  }

  // A panel is as large at every step as at its fullest, so that nothing moves.
  function panel(parent, title, className, linesByStep) {
    const height = Math.max(...linesByStep.map((lines) => lines.length));
    if (height === 0) return () => {};
    add(parent, "div", "lithp-title", title);
    const body = add(parent, "div", `lithp-code lithp-lines ${className}`);
    body.style.height = `${height * 1.45}em`;
    body.style.width = `${Math.min(48, 1 + Math.max(...linesByStep.flat().map((line) => line.length)))}ch`;
    return (index) => {
      body.replaceChildren();
      for (const line of linesByStep[index]) add(body, "div", "", line).title = line;
    };
  }

  function sourcePanel(parent, { excerpts, steps }) {
    const scroller = add(parent, "div", "lithp-source");
    const blocks = excerpts.map(({ origin }, index) => {
      if (origin !== excerpts[index - 1]?.origin) add(scroller, "div", "lithp-title", origin ?? "this cell");
      return add(scroller, "div", "lithp-code");
    });
    return (index) => {
      blocks.forEach((block, excerpt) => (block.textContent = excerpts[excerpt].text));
      if (!steps[index].place) return;
      const [excerpt, start, end] = steps[index].place;
      const [block, { text }] = [blocks[excerpt], excerpts[excerpt]];
      block.textContent = text.slice(0, start);
      // The odd pieces are the indentation, which is left unmarked.
      text.slice(start, end).split(/([\r\n]\s*)/).forEach((piece, number) => {
        if (number % 2) block.append(piece);
        else add(block, "mark", steps[index].tone, piece);
      });
      block.append(text.slice(end));
      const mark = block.querySelector("mark");
      const top = mark.offsetTop - scroller.scrollTop;
      if (top < 0 || top > scroller.clientHeight - 24) scroller.scrollTop = mark.offsetTop - 48;
    };
  }

  function drawingPanel(parent, { paper, steps, strings }) {
    const frame = add(parent, "div", "lithp-drawing");
    frame.setAttribute("role", "img");
    return (index) => {
      frame.innerHTML = `${paper}${steps[index].drawing.map((number) => strings[number]).join("")}</svg>`;
      frame.setAttribute("aria-label", steps[index].story.map((number) => strings[number]).join("\n"));
    };
  }

  function start(still, run) {
    const { steps, strings } = run;
    const last = steps.length - 1;
    const player = Object.assign(document.createElement("div"), { className: "lithp-player", tabIndex: 0 });
    // JupyterLab would otherwise take the arrow keys for itself.
    player.dataset.lmSuppressShortcuts = "true";
    still.replaceWith(player);

    const controls = add(player, "div", "lithp-controls");
    const button = (text, label, target) => {
      const element = add(controls, "button", "", text);
      Object.assign(element, { type: "button", title: label, ariaLabel: label, onclick: () => show(target()) });
      return element;
    };
    const backwards = [button("«", "First step", () => 0), button("‹ Back", "Previous step", () => now - 1)];
    const forwards = [button("Next ›", "Next step", () => now + 1), button("»", "Last step", () => last)];
    const slider = Object.assign(add(controls, "input"), { type: "range", min: 0, max: last, ariaLabel: "Step" });
    slider.oninput = () => show(slider.valueAsNumber);
    const counter = add(controls, "span", "lithp-counter");

    const caption = Object.assign(add(player, "div", "lithp-caption"), { ariaLive: "polite" });
    const [event, subject] = [add(caption, "span"), add(caption, "span", "lithp-code lithp-subject")];

    const stage = add(player, "div", "lithp-stage");
    const panels = [sourcePanel(stage, run)];
    const side = add(stage, "div", "lithp-side");
    const named = (key) => steps.map((step) => step[key].map((number) => strings[number]));
    const printed = ({ printed }) =>
      printed ? run.printed.slice(0, printed).replace(/\n$/, "").split("\n").slice(-PRINTED_LINES) : [];
    panels.push(
      panel(side, "pending work", "lithp-pending", named("pending")),
      panel(side, "processes", "lithp-processes", named("processes")),
      panel(side, "printed", "lithp-printed", steps.map(printed)),
      drawingPanel(stage, run),
    );

    let now = 0;
    function show(index) {
      now = Math.max(0, Math.min(last, index));
      slider.value = now;
      counter.textContent = `step ${now + 1} of ${steps.length}`;
      Object.assign(event, { className: `lithp-event ${steps[now].tone}`, textContent: steps[now].event });
      subject.textContent = subject.title = steps[now].subject;
      // A button that was truly disabled would lose the focus, and the keys with it.
      backwards.forEach((element) => (element.ariaDisabled = now === 0));
      forwards.forEach((element) => (element.ariaDisabled = now === last));
      panels.forEach((update) => update(now));
    }

    player.onkeydown = (press) => {
      const target = { ArrowLeft: now - 1, ArrowRight: now + 1, Home: 0, End: last }[press.key];
      if (target === undefined || press.altKey || press.ctrlKey || press.metaKey) return;
      press.preventDefault();
      press.stopPropagation();
      show(target);
    };
    player.onclick = () => player.contains(document.activeElement) || player.focus({ preventScroll: true });
    show(0);
  }

  for (const data of document.querySelectorAll(".lithp-stepper > script.lithp-steps")) {
    const still = data.parentElement.querySelector(".lithp-still");
    if (still) start(still, JSON.parse(data.textContent));
  }
})();
