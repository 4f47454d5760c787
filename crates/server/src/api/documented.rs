//! The OpenAPI parameters of the options that `elbowroom-app` declares.

use std::marker::PhantomData;

use elbowroom_app::options::{Declaration, Kind, Options};
use elbowroom_model::spelling::Spelling;
use serde_json::Value;
use utoipa::IntoParams;
use utoipa::openapi::path::{Parameter, ParameterBuilder, ParameterIn};
use utoipa::openapi::{KnownFormat, ObjectBuilder, Required, SchemaFormat, Type};

/// Stands in `params(...)` for the options of `T`.
pub(super) struct Documented<T>(PhantomData<T>);

impl<T: Options> IntoParams for Documented<T> {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        T::declared().into_iter().map(parameter).collect()
    }
}

pub(super) fn parameter(option: Declaration) -> Parameter {
    let (kind, format, names) = match option.kind {
        Kind::Switch => (Type::Boolean, None, None),
        Kind::Integer => (Type::Integer, Some(KnownFormat::Int32), None),
        Kind::Number => (Type::Number, Some(KnownFormat::Double), None),
        Kind::Text | Kind::Path => (Type::String, None, None),
        Kind::OneOf(names) => (Type::String, None, Some(names.iter().copied())),
    };
    let lists = if option.is_list { ". Semicolons may stand for the commas." } else { "" };
    let (least, most) = option.range;
    let default = option.default.as_deref();
    let schema = ObjectBuilder::new()
        .schema_type(kind)
        .format(format.map(SchemaFormat::KnownFormat))
        .enum_values(names)
        .minimum(least.or((option.kind == Kind::Integer).then_some(0)))
        .maximum(most)
        .default(default.map(|text| text.parse().unwrap_or_else(|_| Value::from(text))));
    ParameterBuilder::new()
        .name(option.name)
        .parameter_in(ParameterIn::Query)
        .required(if option.is_required { Required::True } else { Required::False })
        .description(Some(option.help(Spelling::Parameters) + lists))
        .example((option.name == "at").then(|| "08:00".into()))
        .schema(Some(schema))
        .build()
}
