//! Lets a program stop a query in the middle of a join.
//!
//! DataFusion gives way only as it reads, and a join can work for days on a few rows that it has
//! read. So each batch into and out of a join passes a filter that fails once the call is stopped.

use std::sync::Arc;

use arrow::datatypes::DataType::Boolean;
use datafusion::common::config::ConfigOptions;
use datafusion::common::tree_node::{Transformed, TransformedResult, TreeNode};
use datafusion::error::{DataFusionError, Result};
use datafusion::logical_expr::{ColumnarValue, ScalarUDF, Volatility, create_udf};
use datafusion::physical_expr::ScalarFunctionExpr;
use datafusion::physical_expr::expressions::lit;
use datafusion::physical_optimizer::PhysicalOptimizerRule;
use datafusion::physical_plan::ExecutionPlan;
use datafusion::physical_plan::filter::FilterExec;
use elbowroom_model::Watch;

type Step = Arc<dyn ExecutionPlan>;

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

    fn checked(&self, step: Step, options: &ConfigOptions) -> Result<Transformed<Step>> {
        let function = self.unless_stopped.clone();
        let options = Arc::new(options.clone());
        let check =
            ScalarFunctionExpr::try_new(function, vec![lit(true)], &step.schema(), options)?;
        Ok(Transformed::yes(Arc::new(FilterExec::try_new(Arc::new(check), step)?)))
    }
}

impl PhysicalOptimizerRule for StoppableJoins {
    fn optimize(&self, plan: Step, options: &ConfigOptions) -> Result<Step> {
        let with_checks = |step: Step| {
            if !step.name().contains("Join") {
                return Ok(Transformed::no(step));
            }
            let join = step.map_children(|input| self.checked(input, options))?;
            self.checked(join.data, options)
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
