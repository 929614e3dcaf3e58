<!-- Written by Tollgate at each start. -->
<clickhouse>
    <profiles>
        <!-- Compiling a query takes longer than it saves on one machine's calls, and the compiler takes memory. -->
        <default>
            <compile_expressions>0</compile_expressions>
            <compile_aggregate_expressions>0</compile_aggregate_expressions>
            <compile_sort_description>0</compile_sort_description>
            <compile_regular_expressions>0</compile_regular_expressions>
        </default>
        <!-- Anyone on this machine can use this profile, so it must not be able to starve the engine. -->
        <starter>
            <max_concurrent_queries_for_user>1</max_concurrent_queries_for_user>
            <max_execution_time>5</max_execution_time>
            <max_memory_usage>100000000</max_memory_usage>
            <max_memory_usage_for_user>200000000</max_memory_usage_for_user>
            <constraints>
                <max_concurrent_queries_for_user><readonly/></max_concurrent_queries_for_user>
                <max_execution_time><readonly/></max_execution_time>
                <max_memory_usage><readonly/></max_memory_usage>
                <max_memory_usage_for_user><readonly/></max_memory_usage_for_user>
            </constraints>
        </starter>
        <analyst>
            <readonly>1</readonly>
            <max_execution_time>30</max_execution_time>
            <max_memory_usage>1000000000</max_memory_usage>
            <max_memory_usage_for_user>2000000000</max_memory_usage_for_user>
            <max_concurrent_queries_for_user>8</max_concurrent_queries_for_user>
            <cancel_http_readonly_queries_on_client_close>1</cancel_http_readonly_queries_on_client_close>
            <!-- Many drivers send a time limit with each query. It may be shorter, but zero would be none. -->
            <constraints>
                <max_execution_time><min>1</min><max>30</max><changeable_in_readonly/></max_execution_time>
            </constraints>
        </analyst>
    </profiles>
    <quotas>
        <default/>
    </quotas>
    <users>
        <!-- The engine starts as this user, which can have no password. So it can do nothing else. -->
        <default>
            <password></password>
            <networks><ip>127.0.0.1</ip></networks>
            <profile>starter</profile>
            <quota>default</quota>
            <grants><query>GRANT SYSTEM LISTEN ON *.*</query></grants>
        </default>
        <tollgate>
            <password_sha256_hex>{{sha256 .Endpoints.ClickHousePassword}}</password_sha256_hex>
            <networks><ip>127.0.0.1</ip></networks>
            <profile>default</profile>
            <quota>default</quota>
        </tollgate>
        <analyst>
            <password_sha256_hex>{{sha256 .Endpoints.AnalystPassword}}</password_sha256_hex>
            <networks><ip>127.0.0.1</ip></networks>
            <profile>analyst</profile>
            <quota>default</quota>
            <default_database>tollgate</default_database>
            <grants><query>GRANT SELECT ON tollgate.*</query></grants>
        </analyst>
    </users>
</clickhouse>
