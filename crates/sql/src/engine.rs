//! DataFusion's settings, with or without a limit on its memory.

use std::sync::Arc;

use datafusion::error::Result;
use datafusion::execution::memory_pool::FairSpillPool;
use datafusion::execution::runtime_env::RuntimeEnvBuilder;
use datafusion::prelude::{SessionConfig, SessionContext};

/// Sorts, groups and joins get this share of the limit. The rest is for what DataFusion does not
/// count: the program itself, the pages being decoded, and the rows on their way out.
const POOL_SHARE: f64 = 0.5;
/// A thread with less than this of the pool would spill more than it works.
const BYTES_A_THREAD: usize = 128 << 20;
/// Merging spilled rows holds a batch from each file, so smaller batches merge in less room.
const ROWS_A_BATCH: usize = 2048;

pub(crate) fn session(memory_limit: Option<u64>) -> Result<SessionContext> {
    let mut config = SessionConfig::new().with_information_schema(true);
    let options = config.options_mut();
    options.sql_parser.map_string_types_to_utf8view = false;
    let Some(limit) = memory_limit else { return Ok(SessionContext::new_with_config(config)) };

    let pool = (limit as f64 * POOL_SHARE) as usize;
    let execution = &mut options.execution;
    // DataFusion plans a join that can spill only for two partitions or more.
    execution.target_partitions = execution.target_partitions.min(pool / BYTES_A_THREAD).max(2);
    execution.sort_spill_reservation_bytes = execution.sort_spill_reservation_bytes.min(pool / 32);
    options.optimizer.prefer_hash_join = false;
    let runtime = RuntimeEnvBuilder::new().with_memory_pool(Arc::new(FairSpillPool::new(pool)));
    Ok(SessionContext::new_with_config_rt(
        config.with_batch_size(ROWS_A_BATCH),
        runtime.build_arc()?,
    ))
}
