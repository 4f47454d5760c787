//! Lets a program stop a query in the middle of a join.
//!
//! DataFusion gives way only as it reads, and a join can work for days on a few rows that it has
//! read. So each batch into and out of a join passes a filter that fails once the call is stopped.
//! The join's own condition fails then too, since it may turn down pairs for minutes between batches.

use std::sync::Arc;

use arrow::datatypes::DataType::Boolean;
use arrow::datatypes::Schema;
use datafusion::common::config::ConfigOptions;
use datafusion::common::tree_node::{Transformed, TransformedResult, TreeNode};
use datafusion::error::{DataFusionError, Result};
use datafusion::logical_expr::{ColumnarValue, ScalarUDF, Volatility, create_udf};
use datafusion::physical_expr::expressions::lit;
use datafusion::physical_expr::{PhysicalExpr, ScalarFunctionExpr};
use datafusion::physical_optimizer::PhysicalOptimizerRule;
use datafusion::physical_plan::ExecutionPlan;
use datafusion::physical_plan::filter::FilterExec;
use datafusion::physical_plan::joins::utils::JoinFilter;
use datafusion::physical_plan::joins::{
    HashJoinExec, NestedLoopJoinExec, NestedLoopJoinExecBuilder, SortMergeJoinExec,
};
use elbowroom_model::Watch;

type Step = Arc<dyn ExecutionPlan>;
type Condition = Arc<dyn PhysicalExpr>;

#[derive(Debug)]
pub(crate) struct StoppableJoins {
    unless_stopped: Arc<ScalarUDF>,
}

impl StoppableJoins {
    pub(crate) fn new(watch: Arc<Watch>) -> Self {
        let pass_on = Arc::new(move |values: &[ColumnarValue]| {
            watch.check().map_err(|stopped| DataFusionError::External(Box::new(stopped)))?;
            Ok(values[0].clone())
        });
        let function =
            create_udf("unless_stopped", vec![Boolean], Boolean, Volatility::Volatile, pass_on);
        Self { unless_stopped: Arc::new(function) }
    }

    /// The same condition, until the call is stopped.
    fn unless_stopped(
        &self,
        condition: Condition,
        columns: &Schema,
        options: &ConfigOptions,
    ) -> Result<Condition> {
        let function = self.unless_stopped.clone();
        let options = Arc::new(options.clone());
        Ok(Arc::new(ScalarFunctionExpr::try_new(function, vec![condition], columns, options)?))
    }

    fn checked(&self, step: Step, options: &ConfigOptions) -> Result<Transformed<Step>> {
        let check = self.unless_stopped(lit(true), &step.schema(), options)?;
        Ok(Transformed::yes(Arc::new(FilterExec::try_new(check, step)?)))
    }

    fn with_checked_condition(&self, step: Step, options: &ConfigOptions) -> Result<Step> {
        let checked = |filter: &JoinFilter| -> Result<_> {
            let columns = filter.schema();
            let condition = self.unless_stopped(filter.expression().clone(), columns, options)?;
            Ok(Some(JoinFilter::new(condition, filter.column_indices().to_vec(), columns.clone())))
        };
        if let Some(join) = step.downcast_ref::<NestedLoopJoinExec>()
            && let Some(filter) = join.filter()
        {
            let join = NestedLoopJoinExecBuilder::from(join).with_filter(checked(filter)?);
            return Ok(Arc::new(join.build()?));
        }
        if let Some(join) = step.downcast_ref::<HashJoinExec>()
            && let Some(filter) = join.filter()
        {
            return join.builder().with_filter(checked(filter)?).build_exec();
        }
        if let Some(join) = step.downcast_ref::<SortMergeJoinExec>()
            && let Some(filter) = join.filter()
        {
            let mut join = join.clone();
            join.filter = checked(filter)?;
            return Ok(Arc::new(join));
        }
        Ok(step)
    }
}

impl PhysicalOptimizerRule for StoppableJoins {
    fn optimize(&self, plan: Step, options: &ConfigOptions) -> Result<Step> {
        let with_checks = |step: Step| {
            if !step.name().contains("Join") {
                return Ok(Transformed::no(step));
            }
            let join = step.map_children(|input| self.checked(input, options))?;
            self.checked(self.with_checked_condition(join.data, options)?, options)
        };
        plan.transform_up(with_checks).data()
    }

    fn name(&self) -> &str {
        "stoppable_joins"
    }

    fn schema_check(&self) -> bool {
        true
    }
}
