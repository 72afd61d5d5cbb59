// Teaches one CodeMirror editor Lisp: colours, indentation, matching, and the place of an error.

/** @import { EditorState, Text } from "@codemirror/state" */
/** @import { DecorationSet } from "@codemirror/view" */
/** @import { CodeMirrorEditor } from "@jupyterlab/codemirror" */
/** @import { Input } from "@lezer/common" */
/** @import { Dictionary, Kind, Reading, Words } from "./syntax.js" */

import { indentation, reindentation } from "./indent.js";
import { Compartment, CompleterModel, Decoration, EditorView, Prec, StateEffect, StateField } from "./jupyter.js";
import { Language, bracketMatching, defineLanguageFacet, indentService, indentUnit } from "./jupyter.js";
import { NodeProp, NodeSet, NodeType, Parser, Tree, languageDataProp, styleTags, tags } from "./jupyter.js";
import { listAround, read } from "./syntax.js";

const DATA = defineLanguageFacet({
  commentTokens: { line: ";;" },
  closeBrackets: { brackets: ["(", "[", '"'] },
  wordChars: "-+*/<>=!?",
});

/** @type {Record<Kind, import("@lezer/highlight").Tag>} The theme has a colour for each of these. */
const TAGS = {
  open: tags.bracket,
  close: tags.bracket,
  prefix: tags.operator,
  comment: tags.comment,
  string: tags.string,
  constant: tags.atom,
  number: tags.number,
  name: tags.variableName,
  keyword: tags.keyword,
  magic: tags.operator,
  option: tags.propertyName,
  dialect: tags.special(tags.string),
};
const KINDS = ["cell", ...Object.keys(TAGS)];
const NODES = new NodeSet(KINDS.map((name, id) => NodeType.define({ id, name, top: id === 0 }))).extend(
  styleTags(TAGS),
  languageDataProp.add({ cell: DATA }),
  NodeProp.closedBy.add({ open: ["close"] }),
  NodeProp.openedBy.add({ close: ["open"] }),
);

/** Gives CodeMirror the tokens as a flat tree, which is all that it needs to colour, match and complete. */
class Tokenizer extends Parser {
  /** @param {(text: string) => Reading} readText */
  constructor(readText) {
    super();
    this.readText = readText;
  }

  /** @param {Input} input */
  createParse(input) {
    const { length } = input;
    const advance = () => {
      const { tokens } = this.readText(input.read(0, length));
      const buffer = tokens.flatMap(({ kind, from, to }) => [KINDS.indexOf(kind), from, to, 4]);
      return Tree.build({ buffer, nodeSet: NODES, topID: 0, length });
    };
    return { advance, parsedPos: length, stoppedAt: null, stopAt() {} };
  }
}

const [SHADED, UNMATCHED, FAILED] = ["lithp-shaded", "lithp-unmatched", "lithp-failed"].map((name) =>
  Decoration.mark({ class: name }),
);

/** @type {import("@codemirror/state").StateEffectType<DecorationSet>} */
const setFailure = StateEffect.define();
/** The underline of an error lasts until the text is changed. */
const failure = StateField.define({
  create: () => Decoration.none,
  update: (old, { effects, docChanged }) =>
    effects.find((effect) => effect.is(setFailure))?.value ?? (docChanged ? Decoration.none : old),
  provide: (field) => EditorView.decorations.from(field),
});

export class LispEditor {
  /** @type {WeakMap<Element, LispEditor>} */
  static #byElement = new WeakMap();

  /** The one that has the focus, if any has. */
  static focused() {
    const element = document.activeElement?.closest(".lithp-editor");
    return element ? LispEditor.#byElement.get(element) : undefined;
  }

  #view;
  #dictionary;
  #onFollow;
  #compartment = new Compartment();
  /** @type {Reading | null} */
  #reading = null;
  /** @type {Map<string | null, Words>} What the dictionary said for that reading. */
  #consulted = new Map();

  /**
   * @param {CodeMirrorEditor} editor
   * @param {Dictionary} dictionary
   * @param {(position: number) => void} onFollow Takes the place of an Alt+click.
   */
  constructor(editor, dictionary, onFollow = () => {}) {
    this.#view = editor.editor;
    this.#dictionary = dictionary;
    this.#onFollow = onFollow;
    LispEditor.#byElement.set(this.#view.dom, this);
    editor.injectExtension(this.#compartment.of(this.#extensions()));
  }

  /** Colours the text again if the words that it depends on have changed. */
  refresh() {
    if ([...this.#consulted].every(([dialect, words]) => this.#dictionary(dialect) === words)) return false;
    this.#reading = null;
    this.#view.dispatch({ effects: this.#compartment.reconfigure(this.#extensions()) });
    return true;
  }

  /** Leaves the editor as JupyterLab made it. */
  remove() {
    this.#view.dispatch({ effects: this.#compartment.reconfigure([]) });
  }

  /** @param {[number, number] | null} range */
  underline(range) {
    const { state } = this.#view;
    const fits = range && range[0] < range[1] && range[1] <= state.doc.length;
    if (!fits && !state.field(failure, false)?.size) return;
    this.#view.dispatch({ effects: setFailure.of(Decoration.set(fits ? [FAILED.range(...range)] : [])) });
  }

  /** Indents the selected lines, or with no selection all of them. */
  reindent() {
    const { doc, selection, readOnly } = this.#view.state;
    const { from, to } = selection.main.empty ? { from: 0, to: doc.length } : selection.main;
    const changes = readOnly ? [] : reindentation(this.#readDocument(doc), from, to);
    if (changes.length > 0) this.#view.dispatch({ changes, userEvent: "indent" });
  }

  /** @param {Text} doc */
  #readDocument(doc) {
    return this.#read(doc.toString());
  }

  /** @param {string} text */
  #read(text) {
    if (this.#reading?.text === text) return this.#reading;
    this.#consulted = new Map();
    return (this.#reading = read(text, (dialect) => {
      const words = this.#dictionary(dialect);
      this.#consulted.set(dialect, words);
      return words;
    }));
  }

  /**
   * The form that the cursor touches, or else the one that it is in, and each bracket that has no partner.
   * Shading doubles a cell's elements, so only the cell with the focus has it.
   * @param {{state: EditorState, hasFocus: boolean}} view
   */
  #decorations({ state: { doc, selection }, hasFocus }) {
    const reading = this.#readDocument(doc);
    const { head, empty } = selection.main;
    const touched = reading.lists.find(({ open, close }) => close?.to === head || open?.from === head);
    const form = empty && hasFocus ? (touched ?? listAround(reading, head)) : undefined;
    const unmatched = reading.unmatched.map(({ from, to }) => UNMATCHED.range(from, to));
    return Decoration.set([...(form?.close ? [SHADED.range(form.from, form.to)] : []), ...unmatched], true);
  }

  #extensions() {
    return Prec.highest([
      new Language(DATA, new Tokenizer((text) => this.#read(text)), [], "lithp").extension,
      // Only the brackets that are tokens have partners, and none that is in a string or a comment.
      bracketMatching({ brackets: "\0\0" }),
      indentUnit.of("  "),
      indentService.of((context, at) =>
        indentation(this.#readDocument(context.state.doc), at, (position) => context.column(position, -1)),
      ),
      failure,
      EditorView.decorations.of((view) => this.#decorations(view)),
      EditorView.editorAttributes.of({ class: "lithp-editor" }),
      EditorView.domEventHandlers({
        click: (click, view) => {
          const at = click.altKey && view.state.selection.main.empty ? view.posAtCoords(click) : null;
          if (at !== null) this.#onFollow(at);
        },
      }),
    ]);
  }
}

/**
 * JupyterLab looks for what was typed in each completion's HTML, and so finds nothing after `list->` or `char<`.
 * In one of these editors, it is given a second try with the query written as HTML too.
 */
export function mendCompleter() {
  const model = /** @type {any} */ (CompleterModel.prototype);
  const markUp = model._markup;
  /** @param {string} query */
  model._markup = function (query) {
    const items = markUp.call(this, query);
    if (items.length > 0 || !LispEditor.focused()) return items;
    return markUp.call(this, new Option(query).innerHTML);
  };
}
