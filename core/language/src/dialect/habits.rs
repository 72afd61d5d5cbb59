//! What to tell someone who writes another language out of habit.

use super::{Choices, Features};

/// Advice for a name that comes from the habits of another language.
pub fn habit(name: &str, choices: &Choices) -> Option<&'static str> {
    // Names such as `let/cc` are common, so an operand must be a number or a single letter.
    let is_operand =
        |text: &str| text.parse::<u32>().is_ok() || text.len() == 1 && text.chars().all(char::is_alphabetic);
    let is_infix = name.split_once(['+', '*', '/', '=', '<']).is_some_and(|(left, right)| {
        is_operand(right) && !left.is_empty() && (is_operand(left) || right.parse::<u32>().is_ok())
    });
    let is_glued = name.strip_prefix(['+', '-', '*', '/', '=', '<', '>']).is_some_and(is_operand);
    // A hyphen is at home in a name, so only the likes of `n-1` are suspect.
    let is_difference =
        name.split_once('-').is_some_and(|(left, right)| left.len() == 1 && right.parse::<u8>().is_ok());
    Some(match name {
        _ if !choices.notation.has_numbers() => match name.parse::<i64>() {
            Ok(_) => "This dialect has no numbers: digits are letters like any others.",
            Err(_) => return None,
        },
        _ if choices.has(Features::RACKET_FORMS) && is_left_out_of_racket(name) => {
            "Racket has it, and Lithp does not. It leaves out syntax-case, classes, contracts, units, types, threads and graphics."
        }
        "DEFN" | "DEF" if choices.has(Features::DEFUN) => {
            "A function is defined by (DEFUN name (parameter ...) body)."
        }
        "DEFUN" | "DEFN" | "DEF" | "FUNCTION" => {
            "A procedure is defined by (DEFINE (name parameter ...) body)."
        }
        "T" if !choices.conflates() => {
            "It means true only in the older dialects. Here true is #t, and a cond's last clause starts with else."
        }
        "EINSTEIN" | "ROGERS" | "MARK-OF-ZORRO" | "DIAGONAL-SHADING"
            if choices.has(Features::REPORT_FORMS) =>
        {
            "The painters that are built in are wave, sailboat and letter-lambda."
        }
        "TRY-AGAIN" if choices.has(Features::REPORT_FORMS) => "(amb) goes back for the next answer.",
        "DEFVAR" | "DEFPARAMETER" | "DEFCONSTANT" => "A variable is defined by (DEFINE name value).",
        "SETF" if choices.has(Features::SETQ) => {
            "SETQ assigns to a variable, and RPLACA and RPLACD change a pair."
        }
        "DEFINE-SYNTAX" | "DEFINE-MACRO" | "SYNTAX-RULES" if choices.has(Features::DEFMACRO) => {
            "Here a macro is defined by (DEFMACRO (name parameter ...) body)."
        }
        "DEFINE-STRUCT" | "DEFSTRUCT" => {
            "Records can be made of pairs, with a procedure to take out each part."
        }
        "PRINTLN" | "DISPLAYLN" | "PRINTF" | "WRITELN" | "WRITE-LINE" => {
            "PRINT prints a value on a line of its own."
        }
        "ELIF" | "ELSIF" => "COND chooses among several cases: (COND (test value) ...).",
        "RETURN" => "Lisp needs no RETURN: the value of a body is that of its last expression.",
        "FUNCALL" => "A procedure is called by putting it first in a list, as in (f x).",
        "MAPCAR" => {
            "It is left for you to write: where its function's free variables are found is one of the lessons."
        }
        "==" | "!=" => {
            "Numbers are compared by =, symbols by EQ and lists by EQUAL; NOT turns the answer round."
        }
        "WHILE" | "FOR" | "DOLIST" | "DOTIMES" => "A loop is a procedure that calls itself last.",
        "THEN" => "IF takes no THEN: it is written (IF test yes no).",
        "UNQUOTE" => "A comma has a meaning only inside a backquote. Operands are separated by spaces alone.",
        "//" | "/*" => "A comment starts with a semicolon, and / divides.",
        "{" | "}" => "A body needs no braces.",
        _ if is_infix || is_glued || is_difference => {
            "It reads as one name. An operator comes first, with spaces after it, as in (+ x 1)."
        }
        _ => return None,
    })
}

fn is_left_out_of_racket(name: &str) -> bool {
    const WHOLE: &str = "-> ->* ->I : CLASS CLASS* INTERFACE MIXIN NEW SEND MAKE-OBJECT INSTANTIATE OBJECT% \
                         DEFINE-SIGNATURE DEFINE-TYPE-ALIAS SYNC BIG-BANG SHARED";
    const PARTS: &str = "SYNTAX CONTRACT UNIT THREAD CHANNEL SEMAPHORE FUTURE /C";
    let has = |part: &str| name.split(['-', '/', '>', '?']).any(|word| word == part) || name.ends_with(part);
    WHOLE.split(' ').any(|whole| whole == name) || PARTS.split(' ').any(has)
}

/// Advice for a command that other Lisps have, and whose work is done here by a magic or by the notebook. These
/// are common names for variables too, so it is only for a name that is called or stands alone.
pub fn command_habit(name: &str) -> Option<&'static str> {
    Some(match name {
        "LOAD" | "INCLUDE" | "REQUIRE" | "IMPORT" | "USE-MODULES" => {
            "The magic `%load FILE` runs a file. All that is built in is there already."
        }
        "EXIT" | "QUIT" | "BYE" => {
            "A program ends with its last form, and ERROR ends it early. `%reset` starts afresh, and Jupyter shuts the kernel down."
        }
        "TRACE" | "UNTRACE" => "`%%trace` at the top of a cell shows its calls and their values.",
        "STEP" | "DEBUG" | "BREAK" | "BKPT" => {
            "`%%step` at the top of a cell goes through its calls one by one, and `%%reduce` shows them as substitutions."
        }
        "TIME" | "WITH-TIMINGS" | "PROFILE" => "`%%time` at the top of a cell measures it.",
        "HELP" | "APROPOS" | "DESCRIBE" | "DOC" => {
            "`%help` lists the magics, and `%help NAME` explains a name."
        }
        "PP" | "PPRINT" | "PRETTY-PRINT" => {
            "A cell's value is indented as it is shown, and `%toplevel NAME` shows a definition."
        }
        "UNDEFINE" | "UNBIND" | "MAKUNBOUND" => "`%forget NAME` drops a definition.",
        "GC" | "GC-FLIP" | "COLLECT-GARBAGE" => {
            "Garbage is collected unasked. `%%collect copy` at the top of a cell shows how."
        }
        _ => return None,
    })
}
