//! Catches a date that has lost its quotes. SQL takes `2024-05-06` for the number 2013, and
//! DataFusion would compare that with a date, as days since 1970.

use arrow::datatypes::DataType;
use datafusion::common::DFSchema;
use datafusion::common::tree_node::{TreeNode, TreeNodeRecursion};
use datafusion::error::Result;
use datafusion::logical_expr::{BinaryExpr, Expr, ExprSchemable, LogicalPlan};

pub(crate) const UNQUOTED_DATE: &str = "the query compares a date with a number; write a date in \
    single quotes, as in \"… WHERE service_date = '2024-05-06'\", and the query in double ones";

pub(crate) fn compares_date_with_number(plan: &LogicalPlan) -> Result<bool> {
    let mut is_found = false;
    plan.apply_with_subqueries(|node| {
        let mut columns = DFSchema::empty();
        node.inputs().into_iter().for_each(|input| columns.merge(input.schema()));
        for expression in node.expressions() {
            is_found |= expression.exists(|part| Ok(is_such(part, &columns)))?;
        }
        Ok(TreeNodeRecursion::Continue)
    })?;
    Ok(is_found)
}

fn is_such(expression: &Expr, columns: &DFSchema) -> bool {
    let sides: Vec<&Expr> = match expression {
        Expr::BinaryExpr(BinaryExpr { left, op, right }) if op.negate().is_some() => {
            vec![left, right]
        }
        Expr::Between(between) => vec![&between.expr, &between.low, &between.high],
        Expr::InList(list) => list.list.iter().chain([&*list.expr]).collect(),
        _ => return false,
    };
    let types: Vec<DataType> =
        sides.iter().filter_map(|side| side.get_type(columns).ok()).collect();
    types.contains(&DataType::Date32) && types.iter().any(DataType::is_integer)
}
