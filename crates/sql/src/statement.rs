//! What is settled about a statement before it is planned.

use std::ops::ControlFlow;

use datafusion::sql::parser::Statement;
use datafusion::sql::sqlparser::ast::{
    self, Expr, Ident, OrderByKind, Query, SelectItem, SetExpr, VisitMut, VisitorMut,
};

/// The plain SQL statement inside, if all that it can do is read.
pub(crate) fn reading(statement: &mut Statement) -> Option<&mut ast::Statement> {
    use ast::Statement::{ExplainTable, Query, ShowColumns, ShowFunctions, ShowTables};
    match statement {
        Statement::Explain(explain) => reading(&mut explain.statement),
        Statement::Statement(plain) => matches!(
            **plain,
            Query(_)
                | ExplainTable { .. }
                | ShowTables { .. }
                | ShowColumns { .. }
                | ShowFunctions { .. }
        )
        .then_some(plain),
        _ => None,
    }
}

/// DataFusion 55 refuses `SELECT a, round(max(b), 2) ... GROUP BY 1 ORDER BY 2` unless the column
/// has a name, so such a column is named by its own text.
pub(crate) fn name_sorted_columns(statement: &mut ast::Statement) {
    let _ = statement.visit(&mut SortedColumns);
}

struct SortedColumns;

impl VisitorMut for SortedColumns {
    type Break = ();

    fn pre_visit_query(&mut self, query: &mut Query) -> ControlFlow<()> {
        let keys = query.order_by.as_ref().map(|order| &order.kind);
        if let (Some(OrderByKind::Expressions(keys)), SetExpr::Select(select)) =
            (keys, &mut *query.body)
        {
            for (item, number) in select.projection.iter_mut().zip(1_usize..) {
                if let SelectItem::UnnamedExpr(expr) = item
                    && !matches!(expr, Expr::Identifier(_) | Expr::CompoundIdentifier(_))
                    && keys.iter().any(|key| key.expr.to_string() == number.to_string())
                {
                    let alias = Ident::with_quote('"', expr.to_string());
                    *item = SelectItem::ExprWithAlias { expr: expr.clone(), alias };
                }
            }
        }
        ControlFlow::Continue(())
    }
}
