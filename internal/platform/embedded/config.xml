<!-- Written by Tollgate at each start. -->
<clickhouse>
    <users_config>{{xml .Dir}}/users.xml</users_config>
    <backups><allowed_path>{{xml .Dir}}/backups/</allowed_path></backups>
    <!-- The defaults suit a server with a machine to itself. -->
    <mark_cache_size>33554432</mark_cache_size>
    <uncompressed_cache_size>0</uncompressed_cache_size>
    <memory_worker_period_ms>1000</memory_worker_period_ms>
    <background_pool_size>2</background_pool_size>
    <background_merges_mutations_concurrency_ratio>2</background_merges_mutations_concurrency_ratio>
    <background_schedule_pool_size>8</background_schedule_pool_size>
    <max_table_size_to_drop>0</max_table_size_to_drop>
    <max_partition_size_to_drop>0</max_partition_size_to_drop>
    <merge_tree>
        <number_of_free_entries_in_pool_to_execute_mutation>1</number_of_free_entries_in_pool_to_execute_mutation>
        <number_of_free_entries_in_pool_to_lower_max_size_of_merge>1</number_of_free_entries_in_pool_to_lower_max_size_of_merge>
        <number_of_free_entries_in_pool_to_execute_optimize_entire_partition>1</number_of_free_entries_in_pool_to_execute_optimize_entire_partition>
{{- if .Scratch}}
        <!-- A scratch database is read once, so it merges only to keep the number of parts in bounds. -->
        <min_parts_to_merge_at_once>80</min_parts_to_merge_at_once>
{{- end}}
        <!-- No query here is planned better for statistics, which every merge would work out. -->
        <auto_statistics_types></auto_statistics_types>
        <!-- Each column that is being written has two buffers of this size. -->
        <max_compress_block_size>131072</max_compress_block_size>
        <!-- A wide part has a hundred files to sync and to remove, so only merges make one. -->
        <min_level_for_wide_part>1</min_level_for_wide_part>
        <!-- With more parts in each merge, a call is written again fewer times. The default is 5. -->
        <merge_selector_base>16</merge_selector_base>
        <!-- Merges are synced, so their sources can go soon. -->
        <old_parts_lifetime>10</old_parts_lifetime>
    </merge_tree>
</clickhouse>
