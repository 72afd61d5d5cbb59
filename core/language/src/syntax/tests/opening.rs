//! Telling a program in today's Scheme by how it opens.

use crate::syntax::Reader;

#[test]
fn sees_past_every_kind_of_comment() {
    for opening in ["#lang sicp", "(import (scheme base))", "( import(scheme base))", "(define-library (a))"]
    {
        for comments in [
            "",
            "\n ; é (\r;; \"\n",
            "#| a #| é |# ( |#",
            "#!/usr/bin/env lithp run\n#!fold-case ",
            r#"#;(f "\"é)" #\) #;x [y]) #; #; a '#(b) "#,
        ] {
            assert!(Reader::opens_as_scheme(&format!("{comments}{opening}")), "{comments}{opening}");
        }
    }
}

#[test]
fn takes_nothing_else_for_an_opening() {
    for code in [
        "",
        "(",
        "#language",
        "(important 1)",
        "'(import a)",
        "\"#lang sicp\"",
        "; (import a)",
        "#;(import a) 1",
        "#| (import a)",
        "#; \"\\",
        "#;) #\\é",
        "1 (import a)",
    ] {
        assert!(!Reader::opens_as_scheme(code), "{code}");
    }
}
