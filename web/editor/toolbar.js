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
    if (this.node.textContent !== text) this.node.textContent = text;
    this.node.title = survey ? `The next cell runs in the dialect ${text}${meaning}.` : "The kernel is not running.";
    this.toggleClass("lithp-switched", survey?.isFirst === false);
  }
}
