//! The form of a parameter. One with no explanation, unit or origin does not compile.

/// Declares structs of `name: Type = value, "unit", origin(..);`, with those values as the default.
macro_rules! parameters {
    ($(
        $(#[doc = $group_doc:literal])+
        $group:ident {$(
            $(#[doc = $doc:literal])+
            $name:ident: $kind:ty = $value:expr, $unit:literal, $origin:ident($source:tt);
        )+}
    )+) => {$(
        $(#[doc = $group_doc])+
        #[derive(Debug, Clone)]
        pub struct $group {$(
            $(#[doc = $doc])+
            #[doc = concat!("\n\n`", stringify!($value), "` (", $unit, "), ", origin!($origin $source))]
            pub $name: $kind,
        )+}

        impl Default for $group {
            fn default() -> Self {
                Self { $($name: $value,)+ }
            }
        }
    )+};
}

macro_rules! origin {
    (setting $key:literal) => {
        concat!("unless `", $key, "` is set.")
    };
    (fitted $to:literal) => {
        concat!("at first; fitted each day to ", $to, ".")
    };
    (chosen $data:ident) => {
        concat!("chosen on [these data](super::", stringify!($data), ").")
    };
}

pub(super) use {origin, parameters};
