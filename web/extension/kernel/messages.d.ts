// What passes between the page, the worker and the module.

/** One of Jupyter's messages, without its envelope. */
export interface Message {
  kind: string;
  content: object;
}

/** A request for the module to answer. Its metadata and content are JSON text. */
export interface Task {
  kind: string;
  metadata: string;
  content: string;
  isBehindFailure: boolean;
  isInterrupted: boolean;
  /** These two are read from a module's first task. */
  dialect: string;
  kernel: string;
}

export interface Outcome {
  reply: Message | null;
  stopsQueue: boolean;
}

export type News =
  | { iopub: Message }
  | { stopped: true }
  | { panic: string | null }
  | { outcome: Outcome };

export type FileQuestion =
  | { ask: "find" | "read" | "close" | "delete"; path: string }
  | { ask: "write"; path: string; base64: string; appends: boolean };

export type Question = { ask: "wait"; milliseconds: number } | { ask: "input"; request: Message } | FileQuestion;

export interface Answer {
  isInterrupted?: boolean;
  line?: string;
  base64?: string;
  /** The end of a sentence. */
  error?: string;
}

/** How a busy module waits for the page: by yielding, or inside a request that the service worker passes on. */
export type Line =
  | { by: "suspending" }
  | { by: "request"; url: string; browsingContextId: string; kernel: string }
  | { by: "nothing" };

export type ToWorker = { task: Task; line: Line } | { answer: Answer };
export type FromWorker = News | { question: Question } | { trap: string } | { unloaded: string };

declare global {
  namespace WebAssembly {
    const Suspending: new (waiting: Function) => Function;
    function promising<T>(exported: (argument: T) => void): (argument: T) => Promise<void>;
  }
}
