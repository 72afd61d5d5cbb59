//! The primitives that the compiler or the machine knows, because it has instructions for them or calls them
//! itself. A declaration says which one it is, so that nothing need recognise a primitive by its name.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub enum Intrinsic {
    Add, Subtract, Multiply, Increment, Decrement, Quotient, Remainder, Modulo,
    Equal, Less, Greater, AtMost, AtLeast, IsZero,
    Cons, List, ListOnto, Splice,
    /// CAR, CDR or a composition of them, by the letters between C and R.
    Select(&'static str),
    Force, StreamTail,
    Eq, Eqv, IsEqual, Not, IsNull, IsAtom, IsPair, IsNumber, IsSymbol,
    Apply, ApplyForcing, CallWithContinuation, Combine, Project,
    ForcedForm, MakeMacro, Error, Diagram,
    ListToVector, Identifiers, FillOptionals, Travel, Unwind, Rewind, Abandon, Raise, Eval, EvalIn,
    CallByCount, ParameterValue, Construct, IsInstance, Access, Modify,
    Reset, Delimit, Shift, Resume,
    CallLabel, PutProperty, DefineProperty,
    BeginCheck, NewSearch, JudgeValue, JudgeNearness, JudgeError, EndCheck,
    /// Of input, output or errors.
    CurrentPort(usize),
    ErrorHook, Dispatch, WorkingFolder,
    /// One of the three that make a macro of a procedure.
    Transformer(usize),
}

impl Intrinsic {
    /// Those that a definition in Lisp can say that it is, with `#:is`.
    #[rustfmt::skip]
    pub(super) const IN_LISP: &[Intrinsic] = {
        use Intrinsic::*;
        &[
            Splice, StreamTail, ApplyForcing, Combine, Project, ForcedForm, Error, ListToVector, Raise,
            CallLabel, PutProperty, JudgeValue, JudgeNearness, JudgeError, Reset, Delimit, Shift, Resume,
            Travel, Unwind, Rewind, Abandon, EvalIn, Dispatch, Transformer(0), Transformer(1), Transformer(2),
        ]
    };

    /// Whether call-by-need may do it early, on small integers.
    pub fn may_be_speculated(self) -> bool {
        use Intrinsic::*;
        matches!(self, Add | Subtract | Multiply | Increment | Decrement)
    }
}
