// Brings to life every recording on the page that is still waiting. No ids are used, so any number can coexist.
// The user's text enters the page as text nodes only. The drawings were escaped when they were made.
(() => {
  /**
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {Element} parent
   * @param {Tag} tag
   */
  function add(parent, tag, className = "", text = "") {
    const element = parent.appendChild(document.createElement(tag));
    element.className = className;
    element.textContent = text;
    return element;
  }

  /**
   * Scrolls a box as little as will show an element in it. Of one that is too large, it shows the start.
   * @param {Element} box
   * @param {Element | null | undefined} element
   */
  function reveal(box, element, margin = 12) {
    if (!element) return;
    const [outer, inner] = [box.getBoundingClientRect(), element.getBoundingClientRect()];
    /** @type {(before: number, after: number) => number} */
    const shift = (before, after) => Math.min(before - margin, Math.max(0, after + margin));
    box.scrollLeft += shift(inner.left - outer.left, inner.right - outer.left - box.clientWidth);
    box.scrollTop += shift(inner.top - outer.top, inner.bottom - outer.top - box.clientHeight);
  }

  /** @type {(parent: Element, run: Run) => Update} */
  function caption(parent, { steps, excerpts }) {
    const row = add(parent, "div", "lithp-caption");
    row.ariaLive = "polite";
    const event = add(row, "span");
    event.style.width = `${2 + Math.max(...steps.map((step) => step.event.length))}ch`;
    const words = add(row, "span", excerpts.length ? "lithp-words lithp-code" : "lithp-words");
    // The longest caption lies unseen behind each one, so that nothing below it moves.
    const longest = steps.reduce((a, b) => (b.subject.length > a.subject.length ? b : a));
    add(words, "span", "lithp-unseen", longest.subject);
    const subject = add(words, "span", "lithp-subject");
    return (step) => {
      event.className = `lithp-event lithp-${step.tone}`;
      event.textContent = step.event;
      subject.textContent = subject.title = step.subject;
    };
  }

  /**
   * The steps whose expressions begin on a line.
   * @type {(places: Place[], excerpt: number, start: number, end: number) => number[]}
   */
  function stepsOn(places, excerpt, start, end) {
    return places.flatMap((place, index) =>
      place?.[0] === excerpt && start <= place[1] && place[1] <= end ? [index] : [],
    );
  }

  /**
   * The program with the place of each step, or the interpreter with the clause that takes it.
   * @type {(parent: Element, run: Run, mark: "place" | "clause", runTo: (stops: number[]) => void) => Update}
   */
  function source(parent, run, mark, runTo) {
    const excerpts = mark === "place" ? run.excerpts : run.interpreter;
    if (excerpts.length === 0) return () => {};
    if (mark === "clause") add(parent, "div", "lithp-title", "the interpreter");
    const box = add(parent, "div", `lithp-source lithp-${mark}s`);
    const places = run.steps.map((step) => step[mark]);
    const lines = excerpts.flatMap(({ origin, text: whole }, excerpt) => {
      const before = excerpts[excerpt - 1]?.origin ?? (mark === "place" ? "" : origin);
      if (origin !== before) add(box, "div", "lithp-title", origin || "this cell");
      return [...whole.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)].flatMap(({ 0: all, 1: text, index: start }) => {
        if (all === "") return [];
        const element = add(box, "div", "lithp-code lithp-line", text);
        if (start === 0) element.classList.add("lithp-first");
        // What does not fit goes on beneath, indented a little more.
        const indent = text.search(/\S|$/);
        element.style.setProperty("--hang", `${Math.min(indent, 24) + 4}ch`);
        const stops = stepsOn(places, excerpt, start, start + text.length);
        if (stops.length) {
          element.classList.add("lithp-stop");
          element.title = "Run to this line";
          element.onclick = () => getSelection()?.toString() || runTo(stops);
        }
        return [{ element, excerpt, text, start, indent }];
      });
    });
    return ({ [mark]: place, tone }) => {
      for (const { element, excerpt, text, start, indent } of lines) {
        const [from, to] = place?.[0] === excerpt ? [Math.max(indent, place[1] - start), place[2] - start] : [0, 0];
        if (from < Math.min(to, text.length)) {
          element.textContent = text.slice(0, from);
          add(element, "mark", `lithp-${tone}`, text.slice(from, to));
          element.append(text.slice(to));
        } else if (element.childElementCount) element.textContent = text;
      }
      const marks = box.querySelectorAll("mark");
      reveal(box, marks[marks.length - 1], 20);
      reveal(box, marks[0], 20);
    };
  }

  /**
   * A panel is as large at every step as at its fullest, so that nothing moves.
   * @type {(parent: Element, run: Run, index: number) => Update}
   */
  function panel(parent, { panels, steps, strings }, index) {
    const height = Math.max(...steps.map((step) => step.panels[index].length));
    if (height === 0) return () => {};
    const box = add(parent, "div", "lithp-panel");
    add(box, "div", "lithp-title", panels[index]);
    const body = add(box, "div", `lithp-code lithp-lines lithp-${panels[index].split(" ")[0]}`);
    body.style.height = `${height * 1.45}em`;
    return (step) => {
      body.replaceChildren();
      for (const number of step.panels[index]) add(body, "div", "", strings[number]).title = strings[number];
    };
  }

  /**
   * A drawing is never shrunk. One that is too large for its box follows the action.
   * @type {(parent: Element, run: Run) => Update}
   */
  function drawing(parent, { paper, width, strings }) {
    const box = add(parent, "div", "lithp-drawing");
    box.role = "img";
    return (step) => {
      const { scrollLeft, scrollTop } = box;
      box.innerHTML = `${paper}${step.drawing.map((number) => strings[number]).join("")}</svg>`;
      box.firstElementChild?.setAttribute("style", `display:block;width:${width}px;max-width:none;height:auto`);
      box.ariaLabel = step.story.map((number) => strings[number]).join("\n");
      box.scrollTo(scrollLeft, scrollTop);
      for (const action of [".look-up", ".found", ".running"]) reveal(box, box.querySelector(action));
    };
  }

  /**
   * Drawings that are text. Pointing at a name lights each one in its pane that has the same binder.
   * @type {(parent: Element, run: Run) => Update}
   */
  function markup(parent, { strings }) {
    const box = add(parent, "div", "lithp-drawing");
    box.onpointerover = ({ target }) => {
      const name = /** @type {HTMLElement} */ (target);
      for (const lit of box.querySelectorAll(".lithp-lit")) lit.classList.remove("lithp-lit");
      const uses = name.closest(".lithp-pane")?.querySelectorAll(`[data-binder="${name.dataset.binder}"]`);
      for (const use of uses ?? []) use.classList.add("lithp-lit");
    };
    return (step) => {
      // The box never shrinks, so the page below it moves as little as it can.
      box.style.minHeight = `${box.offsetHeight}px`;
      box.innerHTML = step.drawing.map((number) => strings[number]).join("");
      for (const pane of box.querySelectorAll(".lithp-pane")) reveal(pane, pane.querySelector("mark"), 40);
    };
  }

  /** @type {(parent: Element, run: Run, name: string, runTo: (stops: number[]) => void) => Update} */
  function stage(parent, run, name, runTo) {
    const section = add(parent, "div", "lithp-run");
    const title = [name, run.title].filter(Boolean).join(": ");
    if (title) add(section, "div", "lithp-name", title);
    const updates = [caption(section, run)];
    const floor = add(section, "div", "lithp-stage");
    const side = add(floor, "div", "lithp-side");
    side.style.setProperty("--columns", String(run.columns));
    updates.push(source(side, run, "place", runTo));
    updates.push((run.paper ? drawing : markup)(floor, run));
    // Beside another run there is no room next to the drawing, so the interpreter and the panels go under it.
    updates.push(source(name ? section : side, run, "clause", runTo));
    updates.push(...run.panels.map((_, index) => panel(name ? section : side, run, index)));
    if (run.note) add(section, "div", "lithp-note", run.note);
    return (step) => updates.forEach((update) => update(step));
  }

  /** @type {(show: Show, now: () => number) => Control[]} */
  function controls({ runs, moments, parting }, now) {
    const last = moments.length - 1;
    /** @type {(moment: number) => number | null} */
    const other = (moment) => (moment >= 0 && moment <= last && moment !== now() ? moment : null);
    const all = [
      { text: "«", label: "First step", keys: ["Home"], target: () => other(0) },
      { text: "‹ Back", label: "Previous step", keys: ["ArrowLeft", "PageUp"], target: () => other(now() - 1) },
      { text: "Next ›", label: "Next step", keys: ["ArrowRight", "PageDown"], target: () => other(now() + 1) },
      { text: "»", label: "Last step", keys: ["End"], target: () => other(last) },
    ];
    const leaps = [
      { text: "Over", label: "Step over", keys: ["ArrowDown"] },
      { text: "Out", label: "Step out", keys: ["ArrowUp"] },
      { text: "Assignment", label: "Next assignment", keys: ["a"] },
    ];
    leaps.forEach((leap, kind) => {
      if (!runs.some(({ steps }) => steps.some((step) => step.leaps[kind] !== null))) return;
      // The first run that has somewhere to go leads the others.
      const target = () => {
        const goals = runs.map(({ steps }, run) => steps[moments[now()][run]].leaps[kind]);
        const leader = goals.findIndex((goal) => goal !== null);
        return leader < 0 ? null : other(moments.findIndex((moment) => moment[leader] === goals[leader]));
      };
      all.push({ ...leap, target });
    });
    if (runs.length > 1) {
      const text = parting === null ? "They never part" : "Where they part";
      all.push({ text, label: text, keys: ["p"], target: () => other(parting ?? -1) });
    }
    return all;
  }

  /**
   * Gives the focus to the notebook's cell, or else to the page.
   * @param {HTMLElement} player
   */
  function leave(player) {
    /** @type {HTMLElement | null} */ (document.activeElement)?.blur();
    /** @type {HTMLElement | null} */ (player.closest(".jp-Cell"))?.focus({ preventScroll: true });
  }

  /** @type {(still: Element, show: Show) => void} */
  function play(still, show) {
    const { runs, names, moments, parting } = show;
    let now = 0;
    const player = document.createElement("div");
    player.className = runs.length > 1 ? "lithp-player lithp-together" : "lithp-player";
    player.tabIndex = 0;
    still.before(player);
    still.classList.add("lithp-for-paper");
    for (const details of still.querySelectorAll(".lithp-unfolding")) details.setAttribute("open", "");

    const bar = add(player, "div", "lithp-controls");
    const buttons = controls(show, () => now).map((control) => {
      const element = add(bar, "button", "", control.text);
      element.type = "button";
      element.ariaLabel = control.label;
      element.title = `${control.label} (${control.keys.join(" or ").replace("Arrow", "")})`;
      element.onclick = () => go(control.target());
      return { ...control, element };
    });
    const slider = add(bar, "input");
    Object.assign(slider, { type: "range", min: 0, max: moments.length - 1, ariaLabel: "Step" });
    slider.oninput = () => go(slider.valueAsNumber);
    const counter = add(bar, "span", "lithp-counter");

    const floor = add(player, "div", "lithp-runs");
    const stages = runs.map((run, index) =>
      stage(floor, run, names[index], (stops) => {
        const arrivals = stops.map((stop) => moments.findIndex((moment) => moment[index] === stop));
        go(arrivals.find((moment) => moment > now) ?? arrivals[0]);
      }),
    );

    /** @param {number | null} moment */
    function go(moment) {
      if (moment === null) return;
      slider.valueAsNumber = now = moment;
      counter.textContent = `${runs[0].noun} ${now + 1} of ${moments.length}`;
      player.classList.toggle("lithp-parted", parting !== null && now >= parting);
      // A button that was truly disabled would lose the focus, and the keys with it.
      for (const { element, target } of buttons) element.ariaDisabled = String(target() === null);
      stages.forEach((update, run) => update(runs[run].steps[moments[now][run]]));
    }

    // Every key that is not the player's own goes on to the page.
    player.onkeydown = (press) => {
      if (press.key === "Escape") leave(player);
      const isOnButton = press.key === "Enter" && press.target instanceof HTMLButtonElement;
      const button = buttons.find(({ keys }) => keys.includes(press.key));
      if (!(button || isOnButton) || press.altKey || press.ctrlKey || press.metaKey || press.shiftKey) return;
      press.stopPropagation();
      if (!button) return;
      press.preventDefault();
      go(button.target());
      if (runs.length === 1) player.scrollIntoView({ block: "nearest" });
    };
    player.onclick = () => player.contains(document.activeElement) || player.focus({ preventScroll: true });
    go(0);
  }

  for (const still of document.querySelectorAll(".lithp-recording > .lithp-still:not(.lithp-for-paper)")) {
    const data = still.nextElementSibling;
    if (data?.textContent) play(still, JSON.parse(data.textContent));
  }
})();
