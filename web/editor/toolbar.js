// The dialect's place in a toolbar.

/** @import { Survey } from "./messages.js" */

import { Widget } from "./jupyter.js";

export class DialectLabel extends Widget {
  constructor() {
    super();
    this.addClass("lithp-dialect");
    this.node.role = "status";
  }

  /** @param {Survey | null} survey */
  tell(survey) {
    const text = survey?.dialect ?? "…";
    const meaning = survey?.row === text ? "" : `, which is ${survey?.row}`;
    const title = survey ? `The next cell runs in the dialect ${text}${meaning}.` : "The kernel is not running.";
    if (this.node.title === title) return;
    Object.assign(this.node, { textContent: text, title });
    this.toggleClass("lithp-switched", survey?.isFirst === false);
  }
}
