//! The form of a parameter. One with no explanation, unit or origin does not compile.

/// The smallest change that a parameter's type allows.
#[cfg(test)]
pub(super) trait Change {
    fn change(&mut self);
}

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

        #[cfg(test)]
        impl $group {
            /// Each parameter's name, and the defaults with that one changed.
            pub(super) fn each_changed() -> Vec<(&'static str, Self)> {
                vec![$({
                    let mut group = Self::default();
                    super::define::Change::change(&mut group.$name);
                    (stringify!($name), group)
                }),+]
            }
        }
    )+};
}

/// Declares [`super::Parameters`] from its groups. `Debug` shows every value, and so makes the
/// fingerprint.
macro_rules! groups {
    ($($field:ident: $group:ident,)+) => {
        /// All the groups, in the order of the stages that use them.
        #[derive(Debug, Clone, Default)]
        pub struct Parameters {
            $(pub $field: $group,)+
        }

        #[cfg(test)]
        impl Parameters {
            /// Each parameter's group and name, and the defaults with that one changed.
            fn each_changed() -> Vec<(String, Self)> {
                let mut all = Vec::new();
                $(for (name, $field) in $group::each_changed() {
                    let name = format!("{}.{name}", stringify!($field));
                    all.push((name, Self { $field, ..Self::default() }));
                })+
                all
            }
        }
    };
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

pub(super) use {groups, origin, parameters};
