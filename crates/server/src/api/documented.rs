//! The OpenAPI parameters of the options that `elbowroom-app` declares.

use std::marker::PhantomData;

use elbowroom_app::options::{Declaration, Kind, Options};
use elbowroom_model::spelling::Spelling;
use serde_json::Value;
use utoipa::IntoParams;
use utoipa::openapi::path::{Parameter, ParameterBuilder, ParameterIn};
use utoipa::openapi::{ObjectBuilder, Required, Type};

/// Stands in `params(...)` for the options of `T`.
pub(super) struct Documented<T>(PhantomData<T>);

impl<T: Options> IntoParams for Documented<T> {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        T::declared().into_iter().map(parameter).collect()
    }
}

pub(super) fn parameter(option: Declaration) -> Parameter {
    let (kind, names) = match option.kind {
        Kind::Switch => (Type::Boolean, None),
        Kind::Integer => (Type::Integer, None),
        Kind::Number => (Type::Number, None),
        Kind::Text | Kind::Path => (Type::String, None),
        Kind::OneOf(names) => (Type::String, Some(names.iter().copied())),
    };
    let (least, most) = option.range;
    let default = option.default.as_deref();
    let schema = ObjectBuilder::new()
        .schema_type(kind)
        .enum_values(names)
        .minimum(least.or((option.kind == Kind::Integer).then_some(0)))
        .maximum(most)
        .default(default.map(|text| text.parse().unwrap_or_else(|_| Value::from(text))));
    ParameterBuilder::new()
        .name(option.name)
        .parameter_in(ParameterIn::Query)
        .required(if option.is_required { Required::True } else { Required::False })
        .description(Some(option.help(Spelling::Parameters)))
        .schema(Some(schema))
        .build()
}
