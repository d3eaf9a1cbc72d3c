package dev.holdfast.exec.context.setting;

import dev.holdfast.core.error.SqlState;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * PostgreSQL's parameters for memory, the planner and logging. They are kept and shown, and change
 * nothing.
 */
final class TuningSettings {
    private static final Map<String, String> INITIAL =
            Arrays.stream(
                            """
        work_mem=4MB maintenance_work_mem=64MB temp_buffers=8MB effective_cache_size=4GB
        logical_decoding_work_mem=64MB vacuum_buffer_usage_limit=2MB gin_pending_list_limit=4MB
        min_parallel_index_scan_size=512kB min_parallel_table_scan_size=8MB temp_file_limit=-1
        hash_mem_multiplier=2 effective_io_concurrency=16 maintenance_io_concurrency=16
        max_parallel_maintenance_workers=2 max_parallel_workers=8 max_parallel_workers_per_gather=2
        parallel_leader_participation=on parallel_setup_cost=1000 parallel_tuple_cost=0.1
        cpu_index_tuple_cost=0.005 cpu_operator_cost=0.0025 cpu_tuple_cost=0.01 random_page_cost=4
        seq_page_cost=1 cursor_tuple_fraction=0.1 default_statistics_target=100 geqo=on
        geqo_threshold=12 from_collapse_limit=8 join_collapse_limit=8 jit=off jit_above_cost=100000
        jit_inline_above_cost=500000 jit_optimize_above_cost=500000 plan_cache_mode=auto
        constraint_exclusion=partition enable_bitmapscan=on enable_gathermerge=on enable_hashagg=on
        enable_hashjoin=on enable_incremental_sort=on enable_indexonlyscan=on enable_indexscan=on
        enable_material=on enable_memoize=on enable_mergejoin=on enable_nestloop=on
        enable_parallel_append=on enable_parallel_hash=on enable_partition_pruning=on
        enable_partitionwise_aggregate=off enable_partitionwise_join=off enable_seqscan=on
        enable_sort=on enable_tidscan=on synchronize_seqscans=on deadlock_timeout=1s commit_delay=0
        vacuum_cost_delay=0 vacuum_cost_limit=200 default_toast_compression=pglz log_statement=none
        log_min_duration_statement=-1 log_min_messages=warning log_lock_waits=on
        """
                                    .strip()
                                    .split("\\s+", -1))
                    .map(pair -> pair.split("=", 2))
                    .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));

    private TuningSettings() {}

    static Set<String> names() {
        return INITIAL.keySet();
    }

    /** Null if there is no such parameter. */
    static @Nullable String initial(String key) {
        return INITIAL.get(key);
    }

    /** Checks that a value has the form of the initial one: a boolean, a quantity or a word. */
    static String accept(String key, @Nullable String value) {
        String initial = Objects.requireNonNull(INITIAL.get(key));
        if (value == null) {
            return initial;
        }
        boolean flag = initial.matches("on|off");
        String text = flag ? SettingText.word(value) : value.strip();
        if (!text.matches(
                flag
                        ? "on|off"
                        : initial.matches("[a-z]+")
                                ? "\\w+"
                                : "-?\\d*\\.?\\d+ *([kMGT]?B|[um]?s|min|h|d)?")) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "invalid value for parameter \"" + key + "\": \"" + value + "\"");
        }
        return text;
    }
}
