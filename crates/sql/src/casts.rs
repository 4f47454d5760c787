//! Hides from DataFusion the casts that do not keep the order of their values.
//!
//! It skips a file by casting its least and greatest value. The times of day of those two say nothing
//! of the others, so `WHERE CAST(board_time AS TIME) >= '07:00'` would silently lose rows.

use arrow::datatypes::DataType;
use datafusion::common::DFSchema;
use datafusion::common::config::ConfigOptions;
use datafusion::common::tree_node::Transformed;
use datafusion::error::Result;
use datafusion::functions::datetime::to_time;
use datafusion::logical_expr::expr_rewriter::FunctionRewrite;
use datafusion::logical_expr::{Cast, Expr, ExprSchemable, TryCast, cast, lit};

#[derive(Debug)]
pub(crate) struct UnorderedCasts;

impl FunctionRewrite for UnorderedCasts {
    fn name(&self) -> &str {
        "unordered_casts"
    }

    fn rewrite(
        &self,
        expression: Expr,
        columns: &DFSchema,
        _: &ConfigOptions,
    ) -> Result<Transformed<Expr>> {
        let (Expr::Cast(Cast { expr: value, field })
        | Expr::TryCast(TryCast { expr: value, field })) = &expression
        else {
            return Ok(Transformed::no(expression));
        };
        Ok(match (value.get_type(columns), field.data_type()) {
            (Ok(DataType::Timestamp(..)), time @ (DataType::Time32(_) | DataType::Time64(_))) => {
                Transformed::yes(cast(to_time().call(vec![*value.clone()]), time.clone()))
            }
            (Ok(number), DataType::Boolean) if number.is_numeric() => {
                Transformed::yes(value.clone().not_eq(lit(0)))
            }
            _ => Transformed::no(expression),
        })
    }
}
