use super::Parameters;
use super::define::Change;

macro_rules! changes {
    ($($($kind:ty),+ => |$value:ident| $changed:expr;)+) => {$($(
        impl Change for $kind {
            fn change(&mut self) {
                let $value = std::mem::take(self);
                *self = $changed;
            }
        }
    )+)+};
}

changes! {
    f32, f64 => |value| value.next_up();
    i32, i64, u32, u64, usize => |value| value + 1;
    bool => |value| !value;
    Option<Vec<String>> => |value| value.xor(Some(Vec::new()));
}

impl<T: Default> Change for Vec<T> {
    fn change(&mut self) {
        self.push(T::default());
    }
}

impl<T: Change> Change for (T, T) {
    fn change(&mut self) {
        self.1.change();
    }
}

impl<T: Change, const N: usize> Change for [T; N] {
    fn change(&mut self) {
        self[N - 1].change();
    }
}

#[test]
fn every_parameter_but_the_bands_changes_the_fingerprint() {
    let usual = Parameters::default().fingerprint();
    let mut unseen = Parameters::each_changed();
    unseen.retain(|(_, changed)| changed.fingerprint() == usual);
    assert_eq!(Vec::from_iter(unseen.into_iter().map(|(name, _)| name)), ["settings.bands"]);
}
