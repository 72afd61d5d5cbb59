//! Enums whose variants are kept in a word as small numbers.

/// Declares an enum with `ALL`, in which each variant stands at its own number.
macro_rules! numbered {
    ($(#[$about:meta])* pub enum $name:ident { $($(#[$note:meta])* $variant:ident,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($(#[$note])* $variant,)* }

        impl $name {
            pub const ALL: &[$name] = &[$($name::$variant,)*];
        }
    };
}

pub(crate) use numbered;
